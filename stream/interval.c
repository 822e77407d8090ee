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

json_t *interval_close(struct interval_meter *meter, const struct reading *now, const struct histogram *latency,
                       const char *method)
{
    const struct reading *last = &meter->last;
    uint64_t from_ns = MAX(last->clock_ns, meter->start_ns), until_ns = MAX(now->clock_ns, from_ns);
    json_t *interval = json_object(), *times = distribution_summary_less(latency, (double)meter->return_leg_ns);
    put_count(interval, "end_ns", until_ns - meter->start_ns);
    put_count(interval, "duration_ns", until_ns - from_ns);
    put_count(interval, "sent", now->sent - last->sent);
    put_count(interval, "sent_bytes", now->sent_bytes - last->sent_bytes);
    put_count(interval, "received", now->received - last->received);
    put_count(interval, "received_bytes", now->received_bytes - last->received_bytes);
    put(interval, "lost",
        json_integer((json_int_t)now->lost - (json_int_t)last->lost)); /* a straggler can fill a gap */
    put(interval, "cpu_percent",
        json_real(100 * (double)(now->cpu_ns - last->cpu_ns) / fmax((double)(now->clock_ns - last->clock_ns), 1)));
    put_count(interval, "resident_bytes", now->resident_bytes);
    put_text(interval, "latency_method", method);
    put(interval, "latency_ns", times);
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
    struct reading now = {.clock_ns = tally->clock_ns,
                          .cpu_ns = tally->cpu_ns,
                          .resident_bytes = tally->resident_bytes,
                          .sent = tally->sent + reflected,
                          .sent_bytes = tally->sent * out->size + reflected * in->size,
                          .received = tally->received + tally->reflections,
                          .received_bytes = tally->received * in->size + tally->reflections * out->size,
                          .lost = tally->missing};
    struct histogram *latency = allocate_scratch(sizeof *latency);
    tally_add_times(latency, measured ? tally->one_way : tally->echo);
    json_t *interval = interval_close(meter, &now, latency,
                                      is_reflected ? "round trip"
                                      : measured   ? "measured"
                                                   : "derived");
    free(latency);
    return interval;
}
