/* The receiver of one link's samples, and their counts and times. It hands a ping to echo.c, and a stream's messages
 * to receive.c. */
#pragma once

#include "base/deadline_tracker.h"
#include "base/sequence_tracker.h"
#include "results/export/sample_file.h"
#include "stream/replies.h"
#include "stream/source.h"

/* A sink's histograms. An arrival is a one-way time. An echo is a round trip if the peer reflects, and otherwise a
 * derived one-way time. The service time runs from the actual send, and the others from when the message was due. */
enum timing { TIME_ARRIVAL, TIME_ARRIVAL_SERVICE, TIME_ECHO, TIME_ECHO_SERVICE, TIMINGS };

struct sink_counts {
    struct sequence_tracker warmup[MAX_TOPICS], timed[MAX_TOPICS];
    uint64_t late, damaged, echoes, deepest_flight;
    uint64_t first_ns, end_ns; /* of the timed messages' arrival */
    struct cpu_span cpu;       /* likewise */
    /* The least delay in the first and in the last quarter of a schedule. A stall does not move a minimum, and the
     * difference does not need a shared clock. */
    struct least_delay {
        bool known;
        int64_t ns;
    } first_quarter, last_quarter;
    uint32_t fenced_topics; /* a bit each */
    bool resumed;           /* an earlier process took some of the messages */
    struct deadline_tracker arrivals_in_time, echoes_in_time;
    struct sequence_tracker judged_echoes;
};

/* Too large for a stack. */
struct sink {
    pthread_mutex_t lock; /* uncontended while a step runs, except for one reading each interval */
    const struct link_spec *spec;
    const struct source *source;
    struct sample_file *log; /* or NULL */
    ddsweep_Step step;
    const ddsweep_Flow *inbound, *outbound;
    uint32_t topics;
    bool reflects;      /* this end sends every message back */
    bool is_reflected;  /* the peer does */
    bool expects_pings; /* it reflects, and does nothing else to a message */
    bool echo_precedes_clock;
    uint64_t own_origin, next_probe_ns;
    uint64_t deadline_ns;   /* or 0 */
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

/* Resumes a topic after the messages that an earlier process took, of which `lost` timed ones never came. */
void sink_resume(struct sink *sink, uint32_t topic, uint64_t warmup, uint64_t timed, uint64_t lost);

/* Sends what waiting replies it can, and sets `remaining` if any are left. */
bool sink_retry(struct sink *sink, bool *remaining, struct error *error);

/* Adds how the peer's messages, or with `of_echoes` this end's own, have met the deadline. False if that is unknown. */
bool sink_read_deadline(struct sink *sink, bool of_echoes, struct deadline_counts *counts);

/* Widens the span to cover the arrival of the timed messages, and returns how many were handled in it. */
uint64_t sink_cover_cpu_span(struct sink *sink, struct cpu_span *span);

/* Adds the counts so far to the tally and, unless `times` is NULL, moves the times there. True if the step's fence has
 * come, which makes the counts final. */
bool sink_read(struct sink *sink, ddsweep_Tally *tally, struct histogram times[TIMINGS]);
