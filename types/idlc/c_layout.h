/* The sizes and offsets that a C compiler would give the types in a header of idlc's, which has one declaration on
 * each line. */
#pragma once

#include <jansson.h>
#include <stdbool.h>
#include <stdint.h>

/* A larger type counts as having this size, so that nothing overflows. */
#define C_LAYOUT_TOO_LARGE (UINT64_C(1) << 31)

struct c_extent {
    uint64_t size, alignment; /* both 0 for a type that is not known */
};

struct c_layout {
    json_t *types;   /* [size, alignment] by name, or for a typedef [base, count] */
    json_t *numbers; /* enumerators by name, and offsets by "type.member" */
};

struct c_layout c_layout_read(const char *header);
void c_layout_free(struct c_layout *layout);

/* `type` is as sizeof takes it, such as "char[9]". */
struct c_extent c_layout_extent(const struct c_layout *layout, const char *type);

bool c_layout_number(const struct c_layout *layout, const char *name, uint32_t *number);
