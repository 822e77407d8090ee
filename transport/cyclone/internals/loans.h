/* Loaned samples. dds_take may copy even those, so they are reached through Cyclone's serialized form. */
#pragma once

#include <dds/dds.h>

struct ddsi_serdata;

struct loan {
    struct ddsi_serdata *held;
    const void *sample; /* NULL if what was taken has none in shared memory */
};

/* Returns how many it has taken, which is at most one, or an error. Give one that was taken to loan_return. */
dds_return_t loan_take(dds_entity_t reader, struct loan *loan);
void loan_return(struct loan *loan);

/* For writing. */
dds_return_t loan_request(dds_entity_t writer, void **sample);

bool loans_are_available(dds_entity_t reader);
bool loans_share_memory(dds_entity_t endpoint);

/* Hooks the loan's type to count the samples that Cyclone serializes, and so copies. A domain's readers and writers
 * share the sertype, which can be reached only through a received sample. */
void loans_watch_copies(const struct loan *loan);

/* In this process, of all the types that are watched. */
uint64_t loans_copied(void);
