#include "host/jitter.h"

#include "base/memory.h"
#include "base/os/clock.h"
#include "base/os/cpu.h"
#include "base/os/disturbance.h"
#include "base/os/wake.h"
#include "results/stats/distribution.h"

#include <math.h>

bool jitter_measure(uint64_t cpu, uint64_t duration_ns, json_t *rows, struct error *error)
{
    if (!cpu_confine(&cpu, 1, error))
        return false;
    struct histogram *stalls = allocate(sizeof *stalls);
    /* With a slow or coarse clock, an ordinary gap between readings can pass a microsecond. */
    uint64_t threshold_ns = (uint64_t)fmax(MICROSECOND, 4 * fmax(clock_cost_ns(), (double)clock_resolution_ns()));
    struct disturbance start = disturbance_now();
    uint64_t readings = 0, first_ns = clock_now_ns(), last_ns = first_ns;
    for (; last_ns - first_ns < duration_ns && (!wake_is_pending() || wake_check(error)); readings++) {
        uint64_t now = clock_now_ns();
        if (now - last_ns >= threshold_ns)
            histogram_record(stalls, now - last_ns);
        last_ns = now;
    }
    struct disturbance disturbance = disturbance_since(&start);
    json_t *row = json_object();
    put_count(row, FIELD_CPU_NUMBER, cpu);
    put_count(row, FIELD_WATCHED_NS, last_ns - first_ns);
    put_count(row, FIELD_READINGS, readings);
    put_count(row, FIELD_THRESHOLD_NS, threshold_ns);
    put_count(row, FIELD_STALLED_NS, (uint64_t)stalls->sum);
    put_count(row, FIELD_INVOLUNTARY_SWITCHES, disturbance.involuntary_switches);
    put_count(row, FIELD_STEAL_NS, disturbance.steal_ns);
    put(row, FIELD_STALL_NS, distribution_of(stalls));
    json_array_append_new(rows, row);
    free(stalls);
    return !error_is_set(error);
}
