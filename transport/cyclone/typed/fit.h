/* How far a user's type must grow for a size. Sizes come from Cyclone's own serializer, and include our header. */
#pragma once

#include "types/filled.h"

struct fit {
    uint32_t count; /* of elements in each member that grows */
    size_t size;
    bool is_largest; /* the type cannot grow further */
};

/* The sample with one element. Refuses a type that cannot be sent even so. */
bool fit_smallest(const struct user_type *type, struct fit *smallest, struct error *error);

/* The largest sample of at most `size` bytes, or else the smallest. */
struct fit fit_within(const struct user_type *type, struct fit smallest, size_t size);
