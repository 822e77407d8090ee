/* A sample of the user's type in memory, with every member filled from a fixed seed. */
#pragma once

#include "types/user_type.h"

enum { FILLED_MAX_BYTES = 512 << 20 };

/* The first key that is a whole number or a string, through which samples become different instances. */
struct key_slot {
    uint8_t *bytes; /* NULL if there is none */
    uint32_t length;
    bool is_text;
};

struct filled {
    void *sample; /* starts with the 16-byte header */
    struct key_slot key;
    struct filled_block *blocks;
};

/* Each member that grows gets `count` elements or characters. Free the result whatever the outcome. */
bool filled_make(struct filled *filled, const struct user_type *type, uint32_t count, struct error *error);
void filled_free(struct filled *filled);

/* How many different instances the key can tell apart. */
uint64_t key_slot_capacity(struct key_slot key);

static inline void key_slot_set(struct key_slot key, uint32_t instance)
{
    for (uint32_t i = 0; i < key.length; i++, instance >>= key.is_text ? 4 : 8)
        key.bytes[i] = (uint8_t)(key.is_text ? 'a' + (instance & 15) : instance);
}
