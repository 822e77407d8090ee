/* The send schedule for one kind of market message: when each is due, and which carry a timestamp. */
#pragma once

#include "market/node/meter.h"
#include "market/wire/fifo.h"
#include "stream/stamps.h"

#define RATE_FLAT_OUT UINT64_MAX

/* Messages a second, and how many of those are timestamped. RATE_FLAT_OUT means no limit, or all of them. */
struct pace {
    uint64_t rate, stamp_rate;
};

/* Zeroed, nothing is ever due. */
struct cadence {
    ddsweep_Flow flow;
    struct stamps stamps;
    uint64_t position;
};

struct cadence cadence_start(struct pace pace, uint64_t tick_rate, uint64_t now_ns);

/* How many may be sent now, up to `most`. */
uint64_t cadence_due(struct cadence *cadence, uint64_t now_ns, uint64_t most);

/* When the next one is due; NEVER if none will be. */
uint64_t cadence_next_ns(const struct cadence *cadence);

/* How far it is behind its schedule. */
uint64_t cadence_lag_ns(const struct cadence *cadence, uint64_t now_ns);

/* Encodes the next message into the queue, and returns whether it was one that gets a timestamp. `message->clock` must
 * be this host's, and `bound` at least the encoded size of the content. */
bool cadence_send(struct cadence *cadence, struct fifo *queue, struct message *message, const struct content *content,
                  size_t bound);
