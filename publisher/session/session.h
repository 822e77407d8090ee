/* One link at a time between the publisher and its subscribers, and the start and end of each step on it. */
#pragma once

#include "base/os/disturbance.h"
#include "publisher/session/roster.h"

#include <stdatomic.h>

struct connection {
    struct link_spec spec;
    struct link *link;
    atomic_uint fenced_step; /* the last step whose fence came back */
};

struct session {
    struct roster roster;
    struct link_spec spec; /* what the connections have in common */
    struct endpoint peers[MAX_SUBSCRIBERS];
    struct connection connections[MAX_CONNECTIONS];
    size_t connection_count; /* that are open */
    struct loads *loads;     /* while they are open beside the first connection; or NULL */
    uint32_t link_count;
    atomic_uint step;
    void (*on_step)(void *context, const ddsweep_Step *step); /* optional: before subscribers hear of a step */
    void *on_step_context;
    struct disturbance disturbance;             /* of this process, during the last step */
    struct compression_stats compression_stats; /* likewise */
    json_t *drops;            /* likewise; during a step, the counters at its start. NULL without sockets. */
    struct evidence evidence; /* for both directions, as of the last step */
    /* What is known to work, so that an error's hints do not blame it. */
    struct link_config proven_link; /* the last whose samples got through both ways */
    size_t proven_size;             /* the largest that did */
    size_t step_size;               /* of the last step's samples */
    size_t arrived_size;            /* the same, if any of them reached the echoer */
    uint64_t watched_since_ns;      /* hints name the system calls that have failed since */
};

/* The first connection's link, or NULL if none is open. */
static inline struct link *session_link(const struct session *session)
{
    return session->connection_count ? session->connections[0].link : NULL;
}

/* Fills in the specs for session_connect. */
void session_describe(struct session *session, const struct link_config *link);

/* Opens each connection at every end, and returns once samples are known to get through both ways. The handler, which
 * has a context for each connection, must give fences to session_on_fence. */
bool session_connect(struct session *session, sample_handler *handler, void *const *contexts, struct error *error);

/* Has the subscribers open their ends of a link that is open here, and waits until all have found each other. */
bool session_open_subscribers(struct session *session, const struct connection *connection, struct error *error);

/* Sends an order to the link's subscribers, without waiting. */
void session_order(struct session *session, ddsweep_OrderBody body);

/* After a failure it closes this end alone; the goodbye closes the others. */
bool session_disconnect(struct session *session, struct error *error);

/* Numbers the step, gives its flows their start, and returns when the subscribers are ready to count it. */
bool session_start_step(struct session *session, ddsweep_Step *step, struct error *error);

/* Nothing else may be sending. Returns when every sample and echo has arrived or is lost, with a tally from each
 * subscriber. If the error is already set, it takes what tallies it can get quickly. */
bool session_finish_step(struct session *session, uint64_t warmup_sent, uint64_t timed_sent, struct error *error);

/* NULL if the subscriber gave none for the last step. */
const ddsweep_Tally *session_tally(const struct session *session, uint32_t cookie);

/* Whether every subscriber from the link's first cookie to its last is proven to have the publisher's clock. */
bool session_shares_clock(const struct session *session);

void session_on_fence(struct session *session, size_t connection, const struct sample *fence);

/* Adds why samples of this size may not be getting through a link that is connected. */
void session_hint_blocked_path(const struct session *session, size_t size, struct error *error);
