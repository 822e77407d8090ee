#include "publisher/latency/explain.h"

#include "base/memory.h"
#include "publisher/latency/beside_octets.h"
#include "publisher/session/record_type.h"
#include "results/model/breakdown.h"

/* The plainest transport that takes the same path through the kernel or through memory. */
static const struct transport *floor_of(const struct transport *transport, size_t size)
{
    if (transport->traits & SHARES_MEMORY)
        return transport_find("ring");
    const struct transport *datagrams = transport_find("raw-udp");
    if ((transport->traits & (NEVER_DROPS | USES_TCP)) || size > datagrams->max_size)
        return transport_find("raw-tcp");
    return datagrams;
}

static bool can_spin(const struct run_config *config)
{
    struct link_spec spec = run_config_spec(config, config->reliability);
    spec.config.wait = WAIT_SPIN;
    return !config->transport->check || config->transport->check(&spec, &(struct error){0});
}

static bool has_leg(const struct run_config *config, enum leg leg)
{
    if (leg == LEG_FLOOR)
        return floor_of(config->transport, SAMPLE_MIN_SIZE) != config->transport;
    if (leg == LEG_OCTETS)
        return config->type != NULL;
    return leg != LEG_SPINNING || (config->wait == WAIT_BLOCK && can_spin(config));
}

size_t explain_leg_count(const struct run_config *config)
{
    size_t count = 0;
    for (enum leg leg = 0; leg < LEG_COUNT; leg++)
        count += has_leg(config, leg);
    return count;
}

static struct link_config link_for(const struct link_config *chosen, enum leg leg, size_t size)
{
    struct link_config link = *chosen;
    link.typed &= leg == LEG_CHOSEN;
    if (leg >= LEG_OCTETS)
        return link;
    link.wait = leg == LEG_NULL ? WAIT_BLOCK : WAIT_SPIN;
    if (leg == LEG_SPINNING)
        return link;
    const struct transport *floor =
        leg == LEG_NULL ? transport_find("null") : floor_of(transport_find(link.transport), size);
    TEXT_COPY(link.transport, floor->name);
    link.max_size = (uint32_t)size;
    link.zero_copy = false;
    link.protection = PROTECTION_NONE;
    link.reliable &= (floor->traits & CAN_BE_RELIABLE) != 0;
    if (!(floor->traits & CAN_MULTICAST))
        link.group[0] = '\0';
    if (leg == LEG_NULL)
        link.last_cookie = link.echoer = 0;
    return link;
}

static bool run_leg(struct step_runner *runner, const struct link_config *link, size_t size, enum leg leg,
                    unsigned round, struct leg_times *times, struct error *error)
{
    uint64_t total = runner->config->iterations;
    uint64_t count = total / BREAKDOWN_ROUNDS + (round < total % BREAKDOWN_ROUNDS);
    struct link_config leg_link = link_for(link, leg, size);
    TEXT_COPY(times->transport.text, leg_link.transport);
    if (step_runner_measure(runner, &leg_link, size, count, leg == LEG_CHOSEN ? FOR_RESULT : FOR_EXPLANATION, error)) {
        const struct histogram *round_trips = &runner->pinger.outcome.round_trip;
        histogram_add(&times->pooled, round_trips);
        times->medians_ns[round] = (double)histogram_percentile(round_trips, 500000);
    }
    return step_runner_disconnect(runner, error);
}

bool explain_size(struct step_runner *runner, const struct link_config *link, size_t size, struct error *error)
{
    struct leg_times *times = allocate(LEG_COUNT * sizeof *times);
    if (!can_spin(runner->config))
        notes_add(runner->findings->warnings, "%s cannot spin, so its part includes the wake-ups of its threads",
                  middleware_titles[runner->config->middleware.id]);
    for (unsigned round = 0; round < BREAKDOWN_ROUNDS; round++) {
        for (unsigned position = 0; position < LEG_COUNT && !error_is_set(error); position++) {
            /* Every other round runs backwards, so that a steady drift favours no leg. */
            enum leg leg = round % 2 ? position : LEG_COUNT - 1 - position;
            if (has_leg(runner->config, leg))
                run_leg(runner, link, size, leg, round, &times[leg], error);
        }
    }
    json_t *row = step_runner_keep_row(runner, FOR_RESULT, !error_is_set(error));
    if (row && !error_is_set(error))
        put(row, FIELD_EXPLAIN, breakdown_of(times));
    if (row && !error_is_set(error) && link->typed) {
        double noise_ns = get_number(get(get(row, FIELD_EXPLAIN), FIELD_PART_SERIALIZATION), FIELD_NOISE_NS);
        record_octets(row, beside_octets_describe(&times[LEG_OCTETS].pooled, noise_ns));
    }
    free(times);
    return !error_is_set(error);
}
