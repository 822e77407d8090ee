#include "publisher/latency/beside_octets.h"

#include "base/memory.h"
#include "publisher/session/record_type.h"
#include "results/stats/distribution.h"

#include <math.h>
#include <sys/param.h>

json_t *beside_octets_describe(const struct histogram *round_trips, double noise_ns)
{
    json_t *octets = json_object();
    put(octets, FIELD_ROUND_TRIP_NS, distribution_of(round_trips));
    put(octets, FIELD_NOISE_NS, json_real(noise_ns));
    return octets;
}

static bool measure_octets(struct step_runner *runner, struct link_config link, size_t size, uint64_t count,
                           struct histogram *pooled, double *median_ns, struct error *error)
{
    link.typed = false;
    if (step_runner_measure(runner, &link, size, MAX(count, 1), FOR_EXPLANATION, error)) {
        histogram_add(pooled, &runner->pinger.outcome.round_trip);
        *median_ns = (double)histogram_percentile(&runner->pinger.outcome.round_trip, 500000);
    }
    return step_runner_disconnect(runner, error);
}

/* Half of the octets go before the type and half after it. So a steady drift favours neither, and the two halves show
 * how much the median moves by itself. */
bool beside_octets_measure(struct step_runner *runner, const struct link_config *link, size_t size, uint64_t count,
                           struct error *error)
{
    struct histogram *pooled = allocate_scratch(sizeof *pooled);
    double before_ns = 0, after_ns = 0;
    if (step_runner_disconnect(runner, error) &&
        measure_octets(runner, *link, size, count / 2, pooled, &before_ns, error))
        step_runner_measure(runner, link, size, count, FOR_RESULT, error);
    bool measured = step_runner_disconnect(runner, error) &&
                    measure_octets(runner, *link, size, count - count / 2, pooled, &after_ns, error);
    if (measured)
        record_octets(runner->row.counts, beside_octets_describe(pooled, fabs(after_ns - before_ns)));
    free(pooled);
    return measured;
}
