/* A scanner for text. Each function advances the cursor past what it matched, and leaves it alone otherwise. */
#pragma once

#include "base/text.h"

#include <stdint.h>

#define SCAN_SPACE " \t\r\n\v\f"

static inline bool scan_space(const char **at)
{
    size_t length = strspn(*at, SCAN_SPACE);
    *at += length;
    return length > 0;
}

static inline bool scan_char(const char **at, char wanted)
{
    bool found = **at == wanted;
    *at += found;
    return found;
}

static inline bool scan_is_end(const char *at)
{
    scan_space(&at);
    return !*at;
}

static inline size_t scan_digit_count(const char *at)
{
    return strspn(at, "0123456789");
}

/* A word in any case; `upper` is in upper case. */
bool scan_word(const char **at, const char *upper);

/* Wide enough to tell a number that passes 64 bits from one that fits. */
typedef __int128 wide_int;

/* Appends the digits to `value`, which stops growing far above 64 bits. Returns how many there were. */
size_t scan_digits(const char **at, wide_int *value);

/* The whole text as a decimal integer, with an optional sign and white space around it. */
bool scan_is_integer(const char *text, wide_int *value);

/* The same within a range. The error calls the number `what`. */
bool scan_integer(const char *what, const char *text, int64_t min, uint64_t max, wide_int *value, struct error *error);

/* 16 signed bits, and not zero. */
bool scan_field_id(const char *what, const char *text, int16_t *id, struct error *error);
