#include "publisher/throughput/stream_baseline.h"

#include "base/memory.h"
#include "publisher/latency/latency_row.h"

#include <sys/param.h>

enum { WARMUP_PINGS = 10, FEWEST_PINGS = 20, MOST_PINGS = 2000 };

/* The time for each size, so that a slow link is not held up by thousands of pings. */
#define BUDGET_NS (500 * MILLISECOND)

struct baseline {
    struct trials *trials;
    struct pinger pinger;
    struct latency_row row;
};

static void show_progress(void *context, uint64_t pings)
{
    const struct baseline *baseline = context;
    const struct watcher *watcher = baseline->trials->findings->watcher;
    (void)pings;
    watcher->progress(watcher->context, 0, "one-to-one baseline");
}

static bool ping(struct baseline *baseline, struct ping_step *step, struct error *error)
{
    struct session *session = &baseline->trials->session;
    ddsweep_Step order = {
        .baseline = true,
        .forward = {.size = (uint32_t)step->size, .pack = 1, .count = step->timed, .stamp_rate = STAMP_ALL},
        .echoer_reflects = true};
    return session_start_step(session, &order, error) &&
           pinger_run(&baseline->pinger, step, show_progress, baseline, error) &&
           latency_row_check(session, step, &baseline->pinger.outcome, error);
}

static bool measure_size(struct baseline *baseline, size_t size, struct error *error)
{
    const struct step_outcome *outcome = &baseline->pinger.outcome;
    struct ping_step step = {.size = size, .timed = WARMUP_PINGS};
    if (!ping(baseline, &step, error))
        return false;
    uint64_t affordable = BUDGET_NS / MAX(histogram_percentile(&outcome->round_trip, 500000), 1);
    step.timed = MIN(MAX(affordable, FEWEST_PINGS), MOST_PINGS);
    if (!ping(baseline, &step, error))
        return false;
    latency_row_add(&baseline->row, &baseline->trials->session, &step, outcome);
    json_array_append_new(get(baseline->trials->findings->result, FIELD_BASELINE),
                          latency_row_finish(&baseline->row, NULL, true));
    return true;
}

/* The stream's link, with the echoer alone on it and nothing that holds a ping back or drops it on purpose. */
static struct link_config describe_link(const struct run_config *config, enum reliability reliability)
{
    struct link_config link = run_config_link(config, reliability);
    link.first_cookie = link.echoer;
    link.connections = link.topics = 1;
    link.loss_ppm = 0;
    link.batch = link.streaming = false;
    return link;
}

static bool measure_sizes(struct baseline *baseline, enum reliability reliability, struct error *error)
{
    const struct run_config *config = baseline->trials->config;
    struct session *session = &baseline->trials->session;
    struct link_config link = describe_link(config, reliability);
    bool has_one_size = link.zero_copy || link.typed;
    for (size_t i = 0; i < config->size_count && !error_is_set(error); i++) {
        if (has_one_size)
            link.max_size = (uint32_t)config->sizes[i];
        if (!session_link(session)) {
            session_describe(session, &link);
            session_connect(session, pinger_on_sample, (void *[]){&baseline->pinger}, error);
        }
        if (!error_is_set(error) && measure_size(baseline, config->sizes[i], error) && has_one_size)
            session_disconnect(session, error);
    }
    return session_disconnect(session, error);
}

/* A join gives only a subscriber's clock id. The answer to an order also has a clock reading, so send one that has no
 * effect. */
static bool read_clocks(struct roster *roster, struct error *error)
{
    roster_order(roster, 1, roster->config->subscribers, order_make_close());
    return roster_await(roster, "read its clock", error);
}

bool stream_baseline_measure(struct trials *trials, struct error *error)
{
    const struct run_config *config = trials->config;
    struct roster *roster = &trials->session.roster;
    bool reflected = roster->members[config->subscribers].join.offer.reflects || (config->reflects && !config->one_end);
    if (config->subscribers + config->has_late_joiner < 2 || reflected || !config->flow.stamp_rate)
        return true;
    if (!read_clocks(roster, error) || trials_share_clock(trials, config->subscribers))
        return !error_is_set(error);
    struct baseline *baseline = allocate(sizeof *baseline);
    baseline->trials = trials;
    pinger_init(&baseline->pinger, &trials->session);
    put(trials->findings->result, FIELD_BASELINE, json_array());
    for (enum reliability reliability = BEST_EFFORT; reliability <= RELIABLE && !error_is_set(error); reliability++)
        if (run_config_has(config, reliability))
            measure_sizes(baseline, reliability, error);
    free(baseline);
    if (error_is_set(error) && error->exit_code == EXIT_FAILED)
        error_prefix(error, "in the one-to-one baseline");
    return !error_is_set(error);
}
