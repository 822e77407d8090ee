#include "stream/sink.h"

#include "base/os/clock.h"
#include "base/os/wake.h"
#include "stream/echo.h"
#include "stream/receive.h"
#include "transport/wire.h"

#include <sys/param.h>

void sink_init(struct sink *sink, const struct link_spec *spec, const struct source *source, struct sample_file *log)
{
    bool publisher = spec_is_publisher(spec);
    pthread_mutex_init(&sink->lock, NULL);
    sink->spec = spec;
    sink->source = source;
    sink->log = log;
    /* The null transport has no peer and hands each sample straight back, which counts as a subscriber's receipt. */
    sink->own_origin = spec->peer_count ? spec_origin(spec) : SEQUENCE_FROM_SUBSCRIBER;
    sink->inbound = publisher && spec->peer_count ? &sink->step.backward : &sink->step.forward;
    sink->outbound = publisher ? &sink->step.forward : &sink->step.backward;
    sink->topics = publisher ? 1 : MAX(spec->config.topics, 1);
}

static bool is_fenced(const struct sink *sink)
{
    return sink->counts.fenced_topics == (UINT64_C(1) << sink->topics) - 1;
}

static void note_end(struct sink *sink)
{
    sink->counts.cpu.to = cpu_reading_now();
    sink->counts.end_ns = sink->counts.cpu.to.clock_ns;
}

/* A fence is echoed only once every topic has had one, so that the echo proves that all topics have drained. */
static void on_fence(struct sink *sink, const struct sample *fence, size_t size)
{
    bool was_fenced = is_fenced(sink);
    sink->counts.fenced_topics |= 1U << sequence_index(fence->sequence) % sink->topics;
    if (!is_fenced(sink))
        return;
    replies_send(&sink->replies, &(struct reply){fence->sequence, fence->timestamp_ns, size});
    if (!sink->counts.end_ns)
        note_end(sink);
    if (!was_fenced)
        wake_main();
}

void sink_on_sample(void *context, const struct sample *sample, size_t size)
{
    struct sink *sink = context;
    enum phase phase = sequence_phase(sample->sequence);
    pthread_mutex_lock(&sink->lock);
    if (!sequence_in_step(sample->sequence, sink->step.number) || size > sink->spec->config.max_size) {
        sink->counts.late += phase == PHASE_TIMED;
    } else if ((sample->sequence & SEQUENCE_FROM_SUBSCRIBER) == sink->own_origin) {
        receive_own_echo(sink, sample);
    } else if (phase == PHASE_FENCE) {
        on_fence(sink, sample, size);
    } else if (phase == PHASE_END) {
        note_end(sink);
    } else if (flow_exists(sink->inbound)) {
        if (sink->expects_pings && size == sink->inbound->size)
            echo_ping(sink, sample, sample->payload);
        else
            receive_pack(sink, sample, size);
        if (phase == PHASE_TIMED)
            sink->counts.end_ns = 0; /* another topic may go on after one topic's end mark */
    }
    pthread_mutex_unlock(&sink->lock);
}

void sink_reply_on(struct sink *sink, struct link *link)
{
    pthread_mutex_lock(&sink->lock);
    sink->replies.link = link;
    sink->replies.dequeued = sink->replies.queued;
    pthread_mutex_unlock(&sink->lock);
}

void sink_start_step(struct sink *sink, const ddsweep_Step *step, uint64_t return_leg_ns)
{
    bool publisher = spec_is_publisher(sink->spec);
    pthread_mutex_lock(&sink->lock);
    sink->step = *step;
    sink->return_leg_ns = return_leg_ns;
    sink->reflects = publisher ? step->publisher_reflects : step->echoer_reflects;
    sink->is_reflected = publisher ? step->echoer_reflects : step->publisher_reflects;
    sink->expects_pings = sink->reflects && !step->receiver_work_ns;
    sink->echo_precedes_clock = echo_precedes_clock(&sink->spec->config);
    sink->replies.timed_sent = 0;
    memset(&sink->counts, 0, sizeof sink->counts);
    for (enum timing timing = 0; timing < TIMINGS; timing++)
        histogram_move(NULL, &sink->times[timing]);
    pthread_mutex_unlock(&sink->lock);
}

void sink_resume(struct sink *sink, uint32_t topic, uint64_t warmup, uint64_t timed, uint64_t lost)
{
    pthread_mutex_lock(&sink->lock);
    sink->counts.warmup[topic].next = sink->counts.warmup[topic].received = warmup;
    sink->counts.timed[topic].next = timed;
    sink->counts.resumed |= timed > 0;
    sink->counts.timed[topic].received = timed - MIN(lost, timed);
    pthread_mutex_unlock(&sink->lock);
}

bool sink_retry(struct sink *sink, bool *remaining, struct error *error)
{
    pthread_mutex_lock(&sink->lock);
    replies_retry(&sink->replies);
    *remaining |= replies_are_waiting(&sink->replies);
    bool sound = !error_is_set(&sink->replies.failure) || fail(error, "%s", sink->replies.failure.text);
    pthread_mutex_unlock(&sink->lock);
    return sound;
}

static void add_counts(const struct sink *sink, ddsweep_Tally *tally)
{
    const struct sink_counts *counts = &sink->counts;
    for (uint32_t topic = 0; topic < sink->topics; topic++) {
        const struct sequence_tracker *timed = &counts->timed[topic];
        tally->received += timed->received;
        tally->missing += timed->next - timed->received;
        tally->duplicates += timed->duplicates;
        tally->reordered += timed->reordered;
        tally->late += timed->expired;
        tally->warmup_received += counts->warmup[topic].received;
    }
    uint64_t end_ns = counts->end_ns ? counts->end_ns : clock_now_ns();
    uint64_t change_ns = (uint64_t)counts->last_quarter.ns - (uint64_t)counts->first_quarter.ns;
    int64_t growth_ns = counts->first_quarter.known && counts->last_quarter.known ? (int64_t)change_ns : 0;
    tally->late += counts->late;
    tally->damaged += counts->damaged;
    tally->echoed += sink->replies.timed_sent;
    tally->reflections += counts->echoes;
    tally->deepest_flight = MAX(tally->deepest_flight, counts->deepest_flight);
    tally->receive_span_ns = MAX(tally->receive_span_ns, counts->first_ns ? end_ns - MIN(end_ns, counts->first_ns) : 0);
    tally->backlog_growth_ns = MAX(tally->backlog_growth_ns, (uint64_t)MAX(growth_ns, 0));
}

bool sink_read_deadline(struct sink *sink, bool of_echoes, struct deadline_counts *counts)
{
    pthread_mutex_lock(&sink->lock);
    bool has_ended = spec_is_publisher(sink->spec) ? !sink->source->running : is_fenced(sink);
    deadline_counts_add(counts, of_echoes ? &sink->counts.echoes_in_time : &sink->counts.arrivals_in_time, has_ended);
    bool known = !sink->counts.resumed;
    pthread_mutex_unlock(&sink->lock);
    return known;
}

uint64_t sink_cover_cpu_span(struct sink *sink, struct cpu_span *span)
{
    uint64_t received = 0;
    pthread_mutex_lock(&sink->lock);
    cpu_span_cover(span, sink->counts.cpu);
    for (uint32_t topic = 0; topic < sink->topics; topic++)
        received += sink->counts.timed[topic].received;
    pthread_mutex_unlock(&sink->lock);
    return received - MIN(received, 1); /* the span begins once the first has been handled */
}

bool sink_read(struct sink *sink, ddsweep_Tally *tally, struct histogram times[TIMINGS])
{
    pthread_mutex_lock(&sink->lock);
    add_counts(sink, tally);
    for (enum timing timing = 0; times && timing < TIMINGS; timing++)
        histogram_move(&times[timing], &sink->times[timing]);
    bool final = is_fenced(sink) && !replies_are_waiting(&sink->replies);
    struct link *link = sink->replies.link;
    if (final && link) {
        link_lock(link);
        struct evidence evidence = link->transport->evidence(link);
        link_unlock(link);
        if (evidence.verdict >= evidence_from_wire(tally->evidence).verdict)
            tally->evidence = evidence_to_wire(evidence);
    }
    pthread_mutex_unlock(&sink->lock);
    return final;
}
