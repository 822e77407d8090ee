#include "publisher/session/load_record.h"

#include "base/number.h"
#include "publisher/session/record.h"
#include "results/stats/distribution.h"

#include <math.h>
#include <sys/param.h>

enum { FEWEST_PERIODS = 5 };

/* As for a measured stream. */
#define TOLERANCE 0.01

/* The worst of the subscribers, and all their times. */
struct arrivals {
    uint64_t received, span_ns;
    struct histogram latency;
};

static void read_arrivals(const struct session *session, struct arrivals *arrivals)
{
    for (uint32_t cookie = session->spec.config.first_cookie; cookie <= session->spec.config.last_cookie; cookie++) {
        const ddsweep_Tally *tally = session_tally(session, cookie);
        arrivals->received = MIN(arrivals->received, tally ? tally->received : 0);
        arrivals->span_ns = MAX(arrivals->span_ns, tally ? tally->receive_span_ns : 0);
        if (tally && session_shares_clock(session))
            tally_add_times(&arrivals->latency, tally->one_way);
    }
}

/* The rate is over the time that the schedule gives to the messages that were due, and over any time for which a
 * backlog kept arriving after that. A receiver's span ends with the fence, which waits for all the senders to stop. */
static void put_rates(json_t *load, double offered, uint64_t due, const struct arrivals *arrivals)
{
    double scheduled_ns = 1e9 * (double)due / offered;
    double lateness_ns = (double)arrivals->span_ns - scheduled_ns - 2 * (double)load_grace_ns((uint64_t)scheduled_ns);
    double duration_ns = fmax(scheduled_ns + fmax(lateness_ns, 0), 1);
    double achieved = 1e9 * (double)arrivals->received / duration_ns;
    put(load, FIELD_OFFERED_RATE, json_rate(offered));
    put(load, FIELD_ACHIEVED_RATE, json_real(achieved));
    put(load, FIELD_REACHED, json_boolean(achieved >= offered * (1 - TOLERANCE)));
    put_count(load, FIELD_DURATION_NS, (uint64_t)duration_ns);
}

static void warn(const json_t *load, const ddsweep_Flow *flow, uint64_t covered_ns, struct notes *warnings)
{
    struct label size = size_label(flow->size), rate = number_label(flow->rate, UNIT_RATE);
    if (!json_is_true(get(load, FIELD_REACHED)))
        notes_add(warnings,
                  "lower the load's size or rate, because the load of %s at %s a second was not reached, so its effect "
                  "is understated",
                  size.text, rate.text);
    if (rate_count_in(flow->rate, covered_ns) < FEWEST_PERIODS)
        notes_add(warnings,
                  "give a longer --run-time, because a step met fewer than %d messages of the load of %s at %s "
                  "a second, so it shows little of its effect",
                  FEWEST_PERIODS, size.text, rate.text);
}

json_t *load_record(const struct session *session, struct stream_end *end, uint64_t due, uint64_t covered_ns)
{
    const ddsweep_Flow *flow = &end->step.forward;
    const struct link_config *link = &end->connections[0]->sink.spec->config;
    struct arrivals *arrivals = allocate_scratch(sizeof *arrivals);
    ddsweep_Tally own;
    stream_end_read(end, true, &own);
    arrivals->received = own.sent;
    read_arrivals(session, arrivals);
    tally_add_times(&arrivals->latency, own.echo);

    json_t *load = json_object();
    put_count(load, FIELD_SIZE_BYTES, flow->size);
    put_text(load, FIELD_RELIABILITY, reliability_names[link->reliable ? RELIABLE : BEST_EFFORT]);
    put(load, FIELD_LOAD_POLICIES, record_describe_qos(link, session->roster.config->transport));
    put_rates(load, rate_in_hertz(flow->rate), MAX(due, own.sent), arrivals);
    put_count(load, FIELD_SENT, own.sent);
    put_count(load, FIELD_RECEIVED, arrivals->received);
    put_count(load, FIELD_LOST, own.sent - arrivals->received);
    put_text(load, FIELD_LATENCY_METHOD, end->step.shared_clock ? "measured" : "round trip");
    put(load, FIELD_LATENCY_NS, distribution_of(&arrivals->latency));
    warn(load, flow, covered_ns, session->spec.warnings);
    tally_free(&own);
    free(arrivals);
    return load;
}
