/* A DDS reader hands over the samples that have piled up instance by instance, so a fence or an end mark could overtake
 * the samples that it closes. A link with several instances holds those back until their reader is empty. */
#pragma once

#include "transport/receiver.h"

/* Starts zeroed. */
struct held_markers {
    struct {
        uint64_t sequence, timestamp_ns;
    } each[4];     /* an end mark and a fence from each origin */
    unsigned held; /* a bit for each */
};

/* False if the sample is no marker, and is to be delivered at once. */
static inline bool markers_hold(struct held_markers *markers, const struct sample *sample, size_t size)
{
    enum phase phase = sequence_phase(sample->sequence);
    if ((phase != PHASE_FENCE && phase != PHASE_END) || size != SAMPLE_MIN_SIZE)
        return false;
    unsigned slot = (phase == PHASE_FENCE ? 2U : 0U) + (sample->sequence & SEQUENCE_FROM_SUBSCRIBER ? 1U : 0U);
    markers->each[slot].sequence = sample->sequence;
    markers->each[slot].timestamp_ns = sample->timestamp_ns;
    markers->held |= 1U << slot;
    return true;
}

static inline void markers_deliver(struct held_markers *markers, const struct link *link)
{
    for (unsigned slot = 0; slot < COUNT_OF(markers->each); slot++) {
        struct sample marker = {markers->each[slot].sequence, markers->each[slot].timestamp_ns};
        if (markers->held & 1U << slot)
            link_deliver(link, &marker, SAMPLE_MIN_SIZE);
    }
    markers->held = 0;
}
