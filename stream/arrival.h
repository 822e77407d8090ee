/* What a sink does to every message of its peer's, whether a ping or part of a stream. Inline, since it is on the hot
 * path. The caller holds the sink's lock. */
#pragma once

#include "base/os/clock.h"
#include "stream/sink.h"

/* Under --touch, reads every byte of the payload, and counts the message if one is wrong. */
static inline void arrival_verify(struct sink *sink, const uint8_t *payload, uint64_t sequence)
{
    if (sink->spec->config.touch && !payload_verify(payload, sink->inbound->size - SAMPLE_MIN_SIZE, sequence))
        sink->counts.damaged++;
}

static inline void least_delay_note(struct least_delay *least, int64_t delay_ns)
{
    if (!least->known || delay_ns < least->ns)
        *least = (struct least_delay){true, delay_ns};
}

/* Records the one-way time. It is true only on a shared clock, which the publisher judges afterwards. */
static inline void arrival_time(struct sink *sink, const struct sample *header, uint64_t now_ns)
{
    const ddsweep_Flow *flow = sink->inbound;
    uint64_t index = sequence_index(header->sequence);
    uint64_t due_ns = flow_due_ns(flow, index, header->timestamp_ns);
    if (flow->rate && index < flow->count / 4)
        least_delay_note(&sink->counts.first_quarter, (int64_t)(now_ns - due_ns));
    else if (flow->rate && index >= flow->count - flow->count / 4)
        least_delay_note(&sink->counts.last_quarter, (int64_t)(now_ns - due_ns));
    if (header->timestamp_ns > now_ns || due_ns > now_ns)
        return; /* the sender has another clock */
    histogram_record(&sink->times[TIME_ARRIVAL], now_ns - due_ns);
    if (sink->deadline_ns)
        deadline_tracker_record(&sink->counts.arrivals_in_time, index, now_ns - due_ns <= sink->deadline_ns);
    if (flow->rate)
        histogram_record(&sink->times[TIME_ARRIVAL_SERVICE], now_ns - header->timestamp_ns);
    if (sink->log && sink->step.shared_clock && !sink->step.baseline)
        sample_file_add(sink->log, due_ns, now_ns, now_ns - due_ns);
}

/* Counts the message as new, duplicated or reordered, and times it if it is new. `now_ns` is 0 for a message without a
 * timestamp. */
static inline void arrival_record(struct sink *sink, const struct sample *header, uint64_t now_ns)
{
    const ddsweep_Flow *flow = sink->inbound;
    uint64_t index = sequence_index(header->sequence);
    bool timed = sequence_phase(header->sequence) == PHASE_TIMED;
    /* An index beyond the step would move the tracker's window past every message that is still to come. */
    if (timed && index >= flow->count) {
        sink->counts.late++;
        return;
    }
    struct sequence_tracker *trackers = timed ? sink->counts.timed : sink->counts.warmup;
    bool is_new = sequence_tracker_record(&trackers[flow_topic(flow, sink->topics, index)],
                                          flow_number_in_topic(flow, sink->topics, index));
    if (!is_new || !timed)
        return;
    if (!sink->counts.first_ns) {
        sink->counts.cpu.from = cpu_reading_now();
        sink->counts.first_ns = sink->counts.cpu.from.clock_ns;
    }
    if (now_ns)
        arrival_time(sink, header, now_ns);
}
