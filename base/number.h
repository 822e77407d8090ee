/* Numbers as people type and read them. Parsing takes the whole text, is exact, and ignores the locale. */
#pragma once

#include "base/text.h"

#include <stdint.h>

enum unit {
    UNIT_PLAIN,      /* 88 */
    UNIT_COUNT,      /* 100k, 1.5M: powers of 1000 */
    UNIT_WHOLE_RATE, /* a count, or 100Hz, 1kHz */
    UNIT_RATE,       /* the same, or 29.97; the value is as in base/rate.h */
    UNIT_BYTES,      /* 8K, 16MiB: powers of 1024 */
    UNIT_PERCENT,    /* 0.5 or 0.5%; the value is parts per million */
    UNIT_DURATION,   /* 250ms; a bare number is seconds; the value is nanoseconds */
};

/* False if the text is no such number, is not whole after scaling, or passes 64 bits. */
bool number_parse(const char *text, enum unit unit, uint64_t *value);

/* As number_parse, within a range; the error says what was expected. */
bool number_parse_within(const char *text, enum unit unit, uint64_t min, uint64_t max, uint64_t *value,
                         struct error *error);

/* For messages: "88", "1500000", "8 KiB", "250 ms". */
struct label number_label(uint64_t value, enum unit unit);

/* "1000" or "29.97" */
struct label hertz_label(double hertz);

static inline struct label size_label(uint64_t bytes)
{
    return number_label(bytes, UNIT_BYTES);
}

static inline struct label duration_label(uint64_t ns)
{
    return number_label(ns, UNIT_DURATION);
}
