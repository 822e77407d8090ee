/* The samples of a link that carries the user's type. Such a link has one size, so they are made when it opens, and
 * sending one changes only its header. */
#pragma once

#include "transport/transport.h"
#include "types/filled.h"

struct typed_samples {
    const struct user_type *type; /* NULL until they are made */
    struct filled whole, marker;  /* of the link's size; and the smallest, for fences and end marks */
    struct sample *taken;         /* Cyclone deserializes into it, and reuses its buffers as it can */
};

/* Free them whatever the outcome. */
bool typed_samples_make(struct typed_samples *samples, const struct link_spec *spec, struct error *error);
void typed_samples_free(struct typed_samples *samples);

dds_entity_t typed_create_topic(dds_entity_t participant, const char *name, const struct user_type *type);

/* What a shared-memory chunk needs beyond the run's largest size, where Cyclone puts a sample there as it is in memory.
 */
uint32_t typed_chunk_excess(const struct link_spec *spec);

static inline bool typed_is_marker(const struct sample *header)
{
    return sequence_phase(header->sequence) == PHASE_FENCE || sequence_phase(header->sequence) == PHASE_END;
}

/* What to write for this header. */
static inline void *typed_sample_for(struct typed_samples *samples, const struct link *link,
                                     const struct sample *header)
{
    struct filled *filled = typed_is_marker(header) ? &samples->marker : &samples->whole;
    *(struct sample *)filled->sample = *header;
    if (link->spec->config.instances)
        key_slot_set(filled->key, link->instance);
    return filled->sample;
}
