#include "stream/sink.h"

#include "base/os/clock.h"
#include "base/os/wake.h"
#include "transport/wire.h"

#include <sys/param.h>

void sink_init(struct sink *sink, const struct link_spec *spec, const struct source *source, struct sample_file *log)
{
    bool publisher = spec_is_publisher(spec);
    pthread_mutex_init(&sink->lock, NULL);
    sink->spec = spec;
    sink->source = source;
    sink->log = log;
    /* With no peer, what comes back is counted as if a subscriber had received it. */
    sink->own_origin = spec->peer_count ? spec_origin(spec) : SEQUENCE_FROM_SUBSCRIBER;
    sink->inbound = publisher && spec->peer_count ? &sink->step.backward : &sink->step.forward;
    sink->outbound = publisher ? &sink->step.forward : &sink->step.backward;
    sink->topics = publisher ? 1 : MAX(spec->config.topics, 1);
}

static void note_least(struct least_delay *least, int64_t delay_ns)
{
    if (!least->known || delay_ns < least->ns)
        *least = (struct least_delay){true, delay_ns};
}

static void time_arrival(struct sink *sink, const struct sample *header, uint64_t now)
{
    const ddsweep_Flow *flow = sink->inbound;
    uint64_t index = sequence_index(header->sequence), due_ns = flow_due_ns(flow, index, header->timestamp_ns);
    if (flow->rate && (index < flow->count / 4 || index >= flow->count - flow->count / 4))
        note_least(index < flow->count / 4 ? &sink->counts.early : &sink->counts.lately, (int64_t)(now - due_ns));
    if (header->timestamp_ns > now || due_ns > now)
        return; /* another clock */
    histogram_record(&sink->times[TIME_ARRIVAL], now - due_ns);
    if (flow->rate)
        histogram_record(&sink->times[TIME_ARRIVAL_SERVICE], now - header->timestamp_ns);
    if (sink->log && sink->step.shared_clock)
        sample_file_add(sink->log, due_ns, now, now - due_ns);
}

/* With a shared clock, probes only gauge the flight, and a thousand a second are plenty. */
static bool wants_probe(struct sink *sink, uint64_t now)
{
    if (sink->step.shared_clock && now < sink->next_probe_ns)
        return false;
    sink->next_probe_ns = now + MILLISECOND;
    return true;
}

static void on_message(struct sink *sink, const uint8_t *message)
{
    const ddsweep_Flow *flow = sink->inbound;
    struct sample header;
    memcpy(&header, message, sizeof header);
    if (sink->spec->config.touch &&
        !payload_verify(message + sizeof header, flow->size - sizeof header, header.sequence))
        sink->counts.damaged++;
    /* The reply goes first, so that the counting is done while it travels. */
    struct reply reply = {header.sequence, header.timestamp_ns, flow->size};
    if (sink->replies_before_timing)
        replies_send(&sink->replies, &reply);
    uint64_t now = header.timestamp_ns ? clock_now_ns() : 0, index = sequence_index(header.sequence);
    if (sink->reflects ? !sink->replies_before_timing : now && wants_probe(sink, now))
        replies_send(&sink->replies, &reply);
    bool timed = sequence_phase(header.sequence) == PHASE_TIMED;
    struct sequence_tracker *tracker =
        (timed ? sink->counts.timed : sink->counts.warmup) + flow_topic(flow, sink->topics, index);
    if (timed && index >= flow->count) {
        sink->counts.late++; /* it is not of this step, and would leave all that are behind the ledger's window */
    } else if (sequence_tracker_record(tracker, flow_number_in_topic(flow, sink->topics, index)) && timed) {
        if (!sink->counts.first_ns)
            sink->counts.first_ns = clock_now_ns();
        if (now)
            time_arrival(sink, &header, now);
    }
    if (sink->step.receiver_work_ns)
        for (uint64_t end_ns = clock_now_ns() + sink->step.receiver_work_ns; clock_now_ns() < end_ns;)
            continue;
}

static void on_own_echo(struct sink *sink, const struct sample *echo)
{
    uint64_t index = sequence_index(echo->sequence);
    if (sequence_phase(echo->sequence) != PHASE_TIMED)
        return;
    sink->counts.echoes += sink->is_reflected;
    uint64_t now = echo->timestamp_ns ? clock_now_ns() : 0,
             due_ns = flow_due_ns(sink->outbound, index, echo->timestamp_ns);
    if (!now || echo->timestamp_ns > now || due_ns > echo->timestamp_ns)
        return;
    uint64_t sent = atomic_load_explicit(&sink->source->sent, memory_order_relaxed),
             position = sink->outbound->warmup + index;
    sink->counts.deepest_flight = MAX(sink->counts.deepest_flight, sent > position ? sent - position : 1);
    /* Time spent waiting to be sent is not halved. */
    uint64_t service_ns = (now - echo->timestamp_ns) / (sink->is_reflected || sink->return_leg_ns ? 1 : 2);
    uint64_t latency_ns = echo->timestamp_ns - due_ns + service_ns;
    histogram_record(&sink->times[TIME_ECHO], latency_ns);
    histogram_record(&sink->times[TIME_ECHO_SERVICE], service_ns);
    if (sink->log && (sink->is_reflected || !sink->step.shared_clock || !flow_exists(sink->inbound)) &&
        latency_ns > sink->return_leg_ns)
        sample_file_add(sink->log, due_ns, due_ns + latency_ns - sink->return_leg_ns, latency_ns - sink->return_leg_ns);
}

static bool is_fenced(const struct sink *sink)
{
    return sink->counts.fenced_topics == (UINT64_C(1) << sink->topics) - 1;
}

/* A fence is answered only when every topic has had one, so that its echo vouches for them all. */
static void on_fence(struct sink *sink, const struct sample *fence, size_t size)
{
    bool was_fenced = is_fenced(sink);
    sink->counts.fenced_topics |= 1U << sequence_index(fence->sequence) % sink->topics;
    if (!is_fenced(sink))
        return;
    replies_send(&sink->replies, &(struct reply){fence->sequence, fence->timestamp_ns, size});
    if (!sink->counts.end_ns)
        sink->counts.end_ns = clock_now_ns();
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
        on_own_echo(sink, sample);
    } else if (phase == PHASE_FENCE) {
        on_fence(sink, sample, size);
    } else if (phase == PHASE_END) {
        sink->counts.end_ns = clock_now_ns();
    } else if (flow_exists(sink->inbound)) {
        for (size_t at = 0; at + sink->inbound->size <= size; at += sink->inbound->size)
            on_message(sink, (const uint8_t *)sample + at);
        if (phase == PHASE_TIMED)
            sink->counts.end_ns = 0; /* another topic may go on after the mark */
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
    /* Where the clock costs more than the send, this order spoils the one-way time less than the other would the round
     * trip. */
    const struct link_config *config = &sink->spec->config;
    sink->replies_before_timing = sink->reflects && config->wait == WAIT_SPIN && !config->yield && !config->touch &&
                                  (transport_find(config->transport)->traits & SENDS_BY_STORING);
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
    uint64_t change_ns = (uint64_t)counts->lately.ns - (uint64_t)counts->early.ns;
    int64_t growth_ns = counts->early.known && counts->lately.known ? (int64_t)change_ns : 0;
    tally->late += counts->late;
    tally->damaged += counts->damaged;
    tally->echoed += sink->replies.timed_sent;
    tally->reflections += counts->echoes;
    tally->deepest_flight = MAX(tally->deepest_flight, counts->deepest_flight);
    tally->receive_span_ns = MAX(tally->receive_span_ns, counts->first_ns ? end_ns - MIN(end_ns, counts->first_ns) : 0);
    tally->backlog_growth_ns = MAX(tally->backlog_growth_ns, (uint64_t)MAX(growth_ns, 0));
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
