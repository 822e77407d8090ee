/* The receiving hot path of one link: counts and times the peer's messages, replies to those that ask for it, and
 * times the echoes of this end's own. */
#pragma once

#include "base/sequence_tracker.h"
#include "results/export/sample_file.h"
#include "stream/replies.h"
#include "stream/source.h"

/* Arrivals assume a shared clock, which the publisher judges. "Service" runs from the actual send, the others from
 * when the message was due. An echo gives a round trip if the peer reflects, and otherwise a derived one-way time. */
enum timing { TIME_ARRIVAL, TIME_ARRIVAL_SERVICE, TIME_ECHO, TIME_ECHO_SERVICE, TIMINGS };

struct sink_counts {
    struct sequence_tracker warmup[MAX_TOPICS], timed[MAX_TOPICS];
    uint64_t late, damaged, echoes, deepest_flight;
    uint64_t first_ns, end_ns; /* of the timed messages' arrival */
    /* The least delay in the first and in the last quarter of a schedule. A stall does not move a minimum, and the
     * difference does not need a shared clock. */
    struct least_delay {
        bool known;
        int64_t ns;
    } early, lately;
    uint32_t fenced_topics; /* a bit each */
};

/* Too large for a stack. */
struct sink {
    pthread_mutex_t lock; /* uncontended while a step runs, but for one look each interval */
    const struct link_spec *spec;
    const struct source *source;
    struct sample_file *log; /* or NULL */
    ddsweep_Step step;
    const ddsweep_Flow *inbound, *outbound;
    uint32_t topics;
    bool reflects, is_reflected, replies_before_timing;
    uint64_t own_origin, next_probe_ns;
    uint64_t return_leg_ns; /* if set, echoes are recorded whole, and whoever reads them subtracts it */
    struct sink_counts counts;
    struct replies replies;
    struct histogram times[TIMINGS]; /* since they were last taken */
};

/* On zeroed memory. `source` is this end's own on the same link. */
void sink_init(struct sink *sink, const struct link_spec *spec, const struct source *source, struct sample_file *log);

/* The link's handler, with the sink as its context. */
sample_handler sink_on_sample;

/* Where replies go from now on; NULL for nowhere. */
void sink_reply_on(struct sink *sink, struct link *link);

void sink_start_step(struct sink *sink, const ddsweep_Step *step, uint64_t return_leg_ns);

/* Takes a topic up where an earlier process left it: after so many messages, of which `lost` timed ones never came. */
void sink_resume(struct sink *sink, uint32_t topic, uint64_t warmup, uint64_t timed, uint64_t lost);

/* Sends what waiting replies it can, and sets `remaining` if any are left. */
bool sink_retry(struct sink *sink, bool *remaining, struct error *error);

/* Adds the counts so far to the tally and, unless `times` is NULL, moves the times there. True if the step's fence has
 * come, which makes the counts final. */
bool sink_read(struct sink *sink, ddsweep_Tally *tally, struct histogram times[TIMINGS]);
