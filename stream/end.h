/* One process's end of a test: a source and a sink on each of its connections, read as one. */
#pragma once

#include "stream/sink.h"

struct stream_connection {
    struct source source;
    struct sink sink;
    struct link *link;
};

/* Starts zeroed, but for the logs and the deadline. */
struct stream_end {
    struct stream_connection *connections[MAX_CONNECTIONS];
    size_t count;
    struct sample_file *logs[MAX_CONNECTIONS]; /* of latencies; or NULL */
    uint64_t return_leg_ns;                    /* for the next step's sinks; 0 halves a probe's round trip */
    uint64_t deadline_ns;                      /* or 0 */
    ddsweep_Step step;
};

/* Returns the handler's context for the link that `spec` is about to open. */
struct sink *stream_end_add(struct stream_end *end, const struct link_spec *spec);
void stream_end_connect(struct stream_end *end, size_t index, struct link *link);

/* Stops all sending. Then the links can be closed, and after that the end freed. */
void stream_end_quiesce(struct stream_end *end);
void stream_end_free(struct stream_end *end);

/* Readies the sinks; and starts sending this end's flow, if it has one. */
void stream_end_expect(struct stream_end *end, const ddsweep_Step *step);
void stream_end_send(struct stream_end *end);

bool stream_end_has_sent_all(const struct stream_end *end);
bool stream_end_stop(struct stream_end *end, struct error *error);

/* Sends waiting replies, and lowers the deadline if some remain. Fails if a sending thread has. */
bool stream_end_process(struct stream_end *end, uint64_t *deadline_ns, struct error *error);

/* The step's counts so far. With `take_times`, also the histograms since they were last taken; then free the tally.
 * True if the counts are final. */
bool stream_end_read(struct stream_end *end, bool take_times, ddsweep_Tally *tally);

/* Over the step's timed messages, both sent and received. The sources must have stopped. */
struct cpu_use stream_end_cpu_use(struct stream_end *end);

/* As sink_read_deadline, over all connections. */
struct deadline_counts stream_end_read_deadline(struct stream_end *end, bool of_echoes);

void tally_free(ddsweep_Tally *tally);

/* Adds one of a tally's histograms, which may be missing. */
void tally_add_times(struct histogram *total, const char *exported);
