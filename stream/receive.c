#include "stream/receive.h"

#include "stream/arrival.h"
#include "stream/echo.h"

#include <sys/param.h>

/* With a shared clock, probes only show how many messages are in flight, and a thousand a second are plenty. */
static bool wants_probe(struct sink *sink, uint64_t now_ns)
{
    if (sink->spec->load)
        return !sink->step.shared_clock;
    if (sink->step.shared_clock && now_ns < sink->next_probe_ns)
        return false;
    sink->next_probe_ns = now_ns + MILLISECOND;
    return true;
}

static void receive_message(struct sink *sink, const struct sample *header, const uint8_t *payload)
{
    arrival_verify(sink, payload, header->sequence);
    uint64_t now_ns = header->timestamp_ns ? clock_now_ns() : 0;
    if (now_ns && wants_probe(sink, now_ns)) {
        /* A load's message is answered by its header alone. A whole echo would be a second load, the other way. */
        size_t size = sink->spec->load ? spec_min_size(sink->spec) : sink->inbound->size;
        replies_send(&sink->replies, &(struct reply){header->sequence, header->timestamp_ns, size});
    }
    arrival_record(sink, header, now_ns);
}

/* --receiver-work */
static void simulate_work(uint64_t duration_ns)
{
    uint64_t end_ns = clock_now_ns() + duration_ns;
    while (clock_now_ns() < end_ns)
        continue;
}

void receive_pack(struct sink *sink, const struct sample *sample, size_t size)
{
    size_t message_size = sink->inbound->size;
    for (size_t offset = 0; offset + message_size <= size; offset += message_size) {
        const uint8_t *message = (const uint8_t *)sample + offset;
        struct sample header;
        memcpy(&header, message, sizeof header); /* the later messages of a pack may be unaligned */
        if (sink->reflects)
            echo_ping(sink, &header, message + sizeof header);
        else
            receive_message(sink, &header, message + sizeof header);
        if (sink->step.receiver_work_ns)
            simulate_work(sink->step.receiver_work_ns);
    }
}

/* Where both ends stream on a shared clock, the file has the measured arrivals instead. */
static bool logs_echoes(const struct sink *sink)
{
    return sink->log && (sink->is_reflected || !sink->step.shared_clock || !flow_exists(sink->inbound));
}

/* The network may duplicate an echo, and a copy must not make up for a miss. */
static void judge_echo(struct sink *sink, uint64_t index, uint64_t latency_ns)
{
    if (index < sink->outbound->count && sequence_tracker_record(&sink->counts.judged_echoes, index))
        deadline_tracker_record(&sink->counts.echoes_in_time, index,
                                latency_ns <= sink->deadline_ns + sink->return_leg_ns);
}

void receive_own_echo(struct sink *sink, const struct sample *echo)
{
    if (sequence_phase(echo->sequence) != PHASE_TIMED)
        return;
    sink->counts.echoes += sink->is_reflected;
    if (!echo->timestamp_ns)
        return;
    uint64_t now_ns = clock_now_ns();
    uint64_t index = sequence_index(echo->sequence);
    uint64_t due_ns = flow_due_ns(sink->outbound, index, echo->timestamp_ns);
    if (echo->timestamp_ns > now_ns || due_ns > echo->timestamp_ns)
        return;
    uint64_t sent = atomic_load_explicit(&sink->source->sent, memory_order_relaxed);
    uint64_t position = sink->outbound->warmup + index;
    sink->counts.deepest_flight = MAX(sink->counts.deepest_flight, sent > position ? sent - position : 1);

    /* A probe's round trip is halved to derive a one-way time. The wait to be sent happened once, and counts whole. */
    uint64_t service_ns = now_ns - echo->timestamp_ns;
    if (!sink->is_reflected && !sink->return_leg_ns && !sink->spec->load)
        service_ns /= 2;
    uint64_t latency_ns = echo->timestamp_ns - due_ns + service_ns;
    histogram_record(&sink->times[TIME_ECHO], latency_ns);
    histogram_record(&sink->times[TIME_ECHO_SERVICE], service_ns);
    if (sink->deadline_ns)
        judge_echo(sink, index, latency_ns);
    if (logs_echoes(sink) && latency_ns > sink->return_leg_ns) {
        uint64_t logged_ns = latency_ns - sink->return_leg_ns;
        sample_file_add(sink->log, due_ns, due_ns + logged_ns, logged_ns);
    }
}
