/* One direction of a stream as a row of the throughput test. */
#pragma once

#include "publisher/session/session.h"
#include "results/stats/histogram.h"

/* The times of one direction, merged over its receivers and its intervals. Starts zeroed; too large for a stack. */
struct direction {
    struct histogram latency, service, send_call;
    struct histogram *by_cookie[MAX_SUBSCRIBERS + 1]; /* measured latency, where there are several receivers */
    uint64_t return_leg_ns;                           /* still to be subtracted from derived times, or 0 */
};

/* Frees what it holds, and zeroes it. */
void direction_clear(struct direction *direction);

/* Adds an interval's measured one-way times to that subscriber's own histogram. */
void direction_add_own(struct direction *direction, uint32_t cookie, const ddsweep_Tally *receiver);

/* "measured", "derived" or "round trip". */
const char *direction_method(const ddsweep_Step *step, bool forward);

/* Adds the times of an interval. `receiver` may be NULL. `latency`, unless NULL, gets that interval's too. */
void direction_add(struct direction *direction, const ddsweep_Step *step, bool forward, const ddsweep_Tally *sender,
                   const ddsweep_Tally *receiver, struct histogram *latency);

/* The tally of the link's subscriber that has received least, or NULL if none has given one. */
const ddsweep_Tally *stream_slowest_tally(const struct session *session);

/* `own` is the publisher's final tally; the subscribers' are in the session. NULL if an end's tally is missing. */
json_t *stream_row(const struct session *session, const ddsweep_Step *step, bool forward, const ddsweep_Tally *own,
                   const struct direction *direction);

/* Fails a row that measured nothing: no timed message was sent, none arrived, or none of their echoes came back. */
bool stream_row_check(const struct session *session, const json_t *row, struct error *error);
