/* --payload: the bytes that samples hold, where they are not zeros. */
#pragma once

#include "base/error.h"

#include <stddef.h>
#include <stdint.h>

/* A file's id is its CRC-32 with bit 1 set, so that it differs from these. */
enum { PATTERN_ZEROS, PATTERN_RANDOM };

/* On the wire, in place of an id: the link carries the user's type. */
enum { PATTERN_TYPED = 4 };

/* A zeroed struct is the pattern of zeros. */
struct pattern {
    uint32_t id;
    uint8_t *bytes;
    size_t length;
};

/* `name` is "zeros", "random" or a file. */
bool pattern_load(struct pattern *pattern, const char *name, struct error *error);
void pattern_free(struct pattern *pattern);

/* Successive messages take successive parts of the pattern, and wrap round at its end. */
void pattern_write(const struct pattern *pattern, uint8_t *payload, size_t length, uint64_t index);
