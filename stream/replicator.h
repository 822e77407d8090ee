/* What a source calls, on its sending thread, to have each message copied elsewhere too, as to a quorum of stores. */
#pragma once

#include "transport/sample.h"

#include <stdbool.h>

/* The start of the implementation's own state. */
struct replicator {
    /* Whether `count` more messages may be in flight on the topic. */
    bool (*has_room)(struct replicator *replicator, uint32_t topic, uint64_t count);

    /* A copy counts only once it is committed, after the transport has taken the sample. */
    void (*copy)(struct replicator *replicator, uint32_t topic, const struct sample *sample, uint64_t count,
                 bool stamped);
    void (*commit)(struct replicator *replicator, uint32_t topic);

    /* Sends what it holds back. */
    void (*flush)(struct replicator *replicator);
};
