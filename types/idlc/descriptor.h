/* Reads a topic descriptor out of idlc's C: the constant expressions in it are worked out as a compiler would. */
#pragma once

#include "types/idlc/idlc.h"

#include <dds/dds.h>
#include <jansson.h>

enum { DESCRIPTOR_MAX_KEYS = 64, DESCRIPTOR_MAX_BYTES = 64 << 20 };

struct descriptor {
    uint32_t size, alignment, flags;
    bool refuses_xcdr1;
    uint32_t *words; /* the serializer's instructions */
    char **names;    /* for each word that is a member's offset, that member's name; else NULL */
    size_t word_count;
    dds_key_descriptor_t keys[DESCRIPTOR_MAX_KEYS];
    uint32_t key_count;
};

/* An object with a key for each struct and union, by its scoped name. The value is whether another contains it. */
json_t *descriptor_list_types(const struct generated *generated);

/* Free the descriptor whatever the outcome. */
bool descriptor_read(struct descriptor *descriptor, const struct generated *generated, const char *scoped_name,
                     struct error *error);
void descriptor_free(struct descriptor *descriptor);

/* The form that Cyclone takes, which points into `descriptor`. */
dds_topic_descriptor_t descriptor_for_cyclone(const struct descriptor *descriptor, const char *type_name);
