/* What an end announces about its --type. Each end compiles the type itself, so they must be seen to agree. */
#pragma once

#include "types/user_type.h"

/* All zero from an end that speaks only protocol 2. */
struct type_claim {
    bool knows_types;
    uint32_t id; /* 0 for plain octets */
    char name[128];
    char grows[GROWTH_MAX_TEXT]; /* from a subscriber, only if it was stated */
};

/* `type` is NULL for plain octets. */
struct type_claim type_claim_of(const struct user_type *type, bool is_publisher);

/* In words that are each between spaces. */
void type_claim_append(char *words, size_t capacity, const struct type_claim *claim);
struct type_claim type_claim_read(const char *words);

/* `who` names the subscriber in messages. */
bool type_claims_agree(const struct type_claim *publisher, const struct type_claim *subscriber, const char *who,
                       struct error *error);
