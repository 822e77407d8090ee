#include "stream/interval.h"

#include "base/os/clock.h"
#include "base/os/host.h"
#include "results/stats/distribution.h"
#include "stream/end.h"

#include <math.h>
#include <sys/param.h>

void interval_meter_start(struct interval_meter *meter, uint64_t start_ns)
{
    *meter = (struct interval_meter){.last = {.clock_ns = clock_now_ns(), .cpu_ns = host_process_cpu_ns()},
                                     .start_ns = start_ns};
}

uint64_t interval_next_end_ns(uint64_t end_ns, uint64_t length_ns, uint64_t now_ns)
{
    return end_ns + length_ns * ((now_ns - end_ns) / length_ns + 1);
}

json_t *interval_describe_span(const struct interval_meter *meter, const struct interval_totals *now)
{
    uint64_t from_ns = MAX(meter->last.clock_ns, meter->start_ns);
    uint64_t until_ns = MAX(now->clock_ns, from_ns);
    json_t *interval = json_object();
    put_count(interval, FIELD_END_NS, until_ns - meter->start_ns);
    put_count(interval, FIELD_DURATION_NS, until_ns - from_ns);
    return interval;
}

void interval_describe_usage(json_t *interval, const struct interval_meter *meter, const struct interval_totals *now)
{
    double elapsed_ns = fmax((double)(now->clock_ns - meter->last.clock_ns), 1);
    put(interval, FIELD_CPU_PERCENT, json_real(100 * (double)(now->cpu_ns - meter->last.cpu_ns) / elapsed_ns));
    put_count(interval, FIELD_RESIDENT_BYTES, now->resident_bytes);
}

void interval_keep(json_t *kept, json_t *interval)
{
    enum { INTERVALS_KEPT = 120 };
    if (json_array_size(kept) < INTERVALS_KEPT)
        json_array_append(kept, interval);
    json_decref(interval);
}

json_t *interval_close(struct interval_meter *meter, const struct interval_totals *now, const struct histogram *latency,
                       const char *method)
{
    const struct interval_totals *last = &meter->last;
    json_t *interval = interval_describe_span(meter, now);
    put_count(interval, FIELD_SENT, now->sent - last->sent);
    put_count(interval, FIELD_SENT_BYTES, now->sent_bytes - last->sent_bytes);
    put_count(interval, FIELD_RECEIVED, now->received - last->received);
    put_count(interval, FIELD_RECEIVED_BYTES, now->received_bytes - last->received_bytes);
    /* It is negative if late messages have filled earlier gaps. */
    put(interval, FIELD_INTERVAL_LOST, json_integer((json_int_t)now->lost - (json_int_t)last->lost));
    interval_describe_usage(interval, meter, now);
    put_text(interval, FIELD_LATENCY_METHOD, method);
    put(interval, FIELD_LATENCY_NS, distribution_summary_less(latency, (double)meter->return_leg_ns));
    meter->last = *now;
    return interval;
}

json_t *interval_close_own(struct interval_meter *meter, const ddsweep_Step *step, bool is_publisher,
                           const ddsweep_Tally *tally)
{
    const ddsweep_Flow *out = is_publisher ? &step->forward : &step->backward,
                       *in = is_publisher ? &step->backward : &step->forward;
    bool reflects = is_publisher ? step->publisher_reflects : step->echoer_reflects;
    bool is_reflected = is_publisher ? step->echoer_reflects : step->publisher_reflects;
    bool measured = !is_reflected && step->shared_clock && flow_exists(in);
    uint64_t reflected = reflects ? tally->echoed : 0;
    struct interval_totals now = {.clock_ns = tally->clock_ns,
                                  .cpu_ns = tally->cpu_ns,
                                  .resident_bytes = tally->resident_bytes,
                                  .sent = tally->sent + reflected,
                                  .sent_bytes = tally->sent * out->size + reflected * in->size,
                                  .received = tally->received + tally->reflections,
                                  .received_bytes = tally->received * in->size + tally->reflections * out->size,
                                  .lost = tally->missing};
    struct histogram *latency = allocate_scratch(sizeof *latency);
    tally_add_times(latency, measured ? tally->one_way : tally->echo);
    const char *method = measured ? "measured" : "derived";
    if (is_reflected)
        method = "round trip";
    json_t *interval = interval_close(meter, &now, latency, method);
    free(latency);
    return interval;
}
