/* The constant expressions that idlc writes: numbers, Cyclone's opcodes and flags, offsetof and sizeof. */
#pragma once

#include "types/idlc/c_layout.h"

struct expression {
    const char *at;
    const struct c_layout *layout;
    char member[256]; /* that the last expression took the offset of; or "" */
    bool saw_too_large;
    unsigned depth;
};

/* Both skip white space and comments, and move on past what they take. */
bool expression_read(struct expression *expression, uint32_t *value);
bool expression_accept(struct expression *expression, const char *token);
