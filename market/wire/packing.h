/* Messages into samples and back: several to a sample, or one over several. */
#pragma once

#include "base/sequence_tracker.h"
#include "market/wire/fifo.h"
#include "transport/sample.h"

/* A sample's sequence number counts samples. Its timestamp holds the number of earlier updates in the high 48 bits and
 * of its own in the low 16, so that a receiver can count lost updates. A sample without payload only probes the
 * path. */
struct packer {
    size_t most_messages, most_bytes;
    uint64_t samples, updates;
    size_t sent_of_first; /* of a message that goes in fragments */
};

struct pack {
    size_t size;      /* of the sample */
    size_t length;    /* of the queue's bytes in it */
    uint64_t updates; /* that it completes */
    bool full, fragment;
};

/* Sizes the next sample of a queue that is not empty. Nothing changes until packer_advance, so a send can be
 * retried. */
struct pack packer_next(const struct packer *packer, const struct fifo *queue);
void packer_fill(const struct packer *packer, const struct fifo *queue, const struct pack *pack, struct sample *sample);
void packer_advance(struct packer *packer, struct fifo *queue, const struct pack *pack);

/* Starts zeroed. */
struct unpacker {
    struct sequence_tracker tracker;
    uint64_t updates; /* received or lost */
    struct fifo partial;
};

/* The whole messages that the sample brings, valid until the next call. It adds to `lost` the updates that it shows to
 * be missing. */
struct text unpacker_take(struct unpacker *unpacker, const struct sample *sample, size_t size, uint64_t *lost);
