/* One link at a time between the publisher and its subscribers, and the start and end of each step on it. */
#pragma once

#include "base/disturbance.h"
#include "publisher/roster.h"

#include <stdatomic.h>

struct session {
    struct roster roster;
    struct link_spec spec;
    ddsweep_Endpoint peers[MAX_SUBSCRIBERS];
    struct link *link;
    uint32_t link_count;
    atomic_uint step;
    atomic_uint fenced_step;        /* the last step whose fence came back */
    struct disturbance disturbance; /* of this process, during the last step */
    ddsweep_Evidence evidence;      /* for both directions, as of the last step */
};

/* Opens the link at every end, and returns once samples are known to get through both ways. The handler must give
 * fences to session_on_fence. */
bool session_connect(struct session *session, const ddsweep_Link *link, sample_handler *handler, void *context,
                     struct error *error);

/* After a failure it closes this end alone; the goodbye closes the others. */
bool session_disconnect(struct session *session, struct error *error);

/* Numbers the step, gives a paced one its start, and returns when the subscribers are ready to count it. */
bool session_start_step(struct session *session, ddsweep_Step *step, struct error *error);

/* Nothing else may be sending. Returns when every sample and echo has arrived or is lost, with a tally from each
 * subscriber. If the error is already set, it takes what tallies it can get quickly. */
bool session_finish_step(struct session *session, uint64_t warmup_sent, uint64_t timed_sent, struct error *error);

/* NULL if the subscriber gave none for the last step. */
const ddsweep_Tally *session_tally(const struct session *session, uint32_t cookie);

void session_on_fence(struct session *session, const struct sample *fence);

/* Adds the likely reasons why samples of this size do not get through. */
void session_hint_blocked_path(const struct session *session, size_t size, struct error *error);
