#include "publisher/throughput/throughput.h"

#include "base/number.h"
#include "base/os/clock.h"
#include "publisher/session/admission.h"
#include "publisher/session/record.h"
#include "publisher/throughput/octet_stream.h"
#include "publisher/throughput/persistence.h"
#include "publisher/throughput/rates.h"
#include "publisher/throughput/stream_baseline.h"
#include "publisher/throughput/trial.h"

#include <sys/param.h>

struct throughput {
    struct trials trials;
    struct run_config config; /* with the subscribers that take part so far */
    uint64_t duration_ns;
};

/* A rate of 0 is flat out. A duration of 0 leaves the flow's own count. */
static ddsweep_Flow complete_flow(ddsweep_Flow flow, uint64_t rate, uint64_t duration_ns)
{
    flow.rate = rate;
    flow.duration_ns = duration_ns;
    if (duration_ns)
        flow.count = rate ? MAX(rate_count_in(rate, duration_ns), 1) : SEQUENCE_MAX_COUNT - 1;
    if (flow.warmup == WARMUP_AUTOMATIC)
        flow.warmup =
            rate ? MIN(rate_count_in(rate, SECOND / 10), 100000) : MAX(MIN((UINT64_C(16) << 20) / flow.size, 10000), 2);
    return flow;
}

struct sized_test {
    struct throughput *test;
    uint32_t size;
};

static bool try_rate(void *context, const struct rate_trial *trial, json_t **row, struct error *error)
{
    const struct sized_test *sized = context;
    ddsweep_Flow flow = sized->test->trials.config->flow;
    flow.size = sized->size;
    flow.stamp_rate = MAX(flow.stamp_rate, trial->least_stamp_rate);
    flow = complete_flow(flow, trial->rate, trial->duration_ns);
    return trial_run(&sized->test->trials, &flow, &trial->bounds, trial->kind, row, error);
}

static bool run_rates(void *context, uint32_t size, struct error *error)
{
    struct throughput *test = context;
    const struct run_config *config = test->trials.config;
    const struct findings *findings = test->trials.findings;
    if (config->rate_count == 0) { /* only the other end sends */
        ddsweep_Flow nothing = {.size = size, .pack = 1, .duration_ns = test->duration_ns};
        return trial_run(&test->trials, &nothing, &(struct bounds){0}, NULL, &(json_t *){NULL}, error);
    }
    struct rate_test rates = {config,
                              findings,
                              test->duration_ns,
                              config->connections,
                              .run = try_rate,
                              .context = &(struct sized_test){test, size}};
    TEXT_FORMAT(rates.subject.text, " at %s", size_label(size).text);
    return rates_run(&rates, error);
}

/* A loaned type has one size. Fast DDS limits a history in samples and not in bytes, so a limit that suits the largest
 * size would throttle the others. */
static bool has_link_for_each_size(const struct run_config *config, const struct link_config *link)
{
    return link->zero_copy || (config->middleware.id == MIDDLEWARE_FASTDDS && !link->two_way);
}

static bool run_link(struct throughput *test, enum reliability reliability, uint32_t subscribers, struct error *error)
{
    struct trials *trials = &test->trials;
    const struct run_config *config = trials->config;
    struct link_config link = run_config_link(config, reliability);
    link.last_cookie = link.echoer = subscribers;
    link.two_way = flow_exists(&trials->backward);
    link.max_size = link.run_max_size = MAX(link.max_size, trials->backward.size * trials->backward.pack);
    for (size_t i = 0; i < config->size_count && !error_is_set(error); i++) {
        if (link.typed || has_link_for_each_size(config, &link)) /* a link has one size of the user's type */
            link.max_size = (uint32_t)config->sizes[i] * config->flow.pack;
        if (link.typed)
            octet_stream_compare(trials, link, run_rates, test, error);
        else if (session_link(&trials->session) || trials_connect(trials, &link, error))
            run_rates(test, (uint32_t)config->sizes[i], error);
        if (has_link_for_each_size(config, &link))
            trials_disconnect(trials, error);
    }
    return trials_disconnect(trials, error);
}

/* With --app-type each end brings its own stream, and the test lasts as long as the shorter of their run times. */
static bool apply_offer(struct throughput *test, struct error *error)
{
    struct trials *trials = &test->trials;
    const struct run_config *config = trials->config;
    const ddsweep_Offer *offer = &trials->session.roster.members[config->subscribers].join.offer;
    test->duration_ns = config->flow.duration_ns;
    if (offer->flow.duration_ns && test->duration_ns)
        test->duration_ns = MIN(test->duration_ns, offer->flow.duration_ns);
    trials->interval_ns = offer->interval_ns ? MIN(offer->interval_ns, config->interval_ns) : config->interval_ns;
    trials->echoer_reflects = offer->reflects || (config->reflects && !config->one_end);
    if (offer->streams && (config->subscribers != 1 || config->find_max || config->zero_copy || !test->duration_ns ||
                           (uint64_t)offer->flow.size * offer->flow.pack > config->transport->max_size))
        return fail(error,
                    "the client streams too, which needs one client, a --run-time, a size that %s carries, and "
                    "neither --find-max nor --zero-copy\n  give the client -msgRate 0",
                    config->transport->name);
    if (offer->streams)
        trials->backward = complete_flow(offer->flow, offer->flow.rate, test->duration_ns);
    return config->rate_count || offer->streams ||
           fail(error, "neither end sends\n  give one of them a --msg-rate, and no --reflect-msgs");
}

static bool run_without_and_with_load(struct throughput *test, enum reliability reliability, uint32_t subscribers,
                                      struct error *error)
{
    if (run_link(test, reliability, subscribers, error) && test->config.load_count) {
        test->trials.loaded = true;
        run_link(test, reliability, subscribers, error);
        test->trials.loaded = false;
    }
    return !error_is_set(error);
}

static bool run_all(struct throughput *test, struct error *error)
{
    struct trials *trials = &test->trials;
    const struct run_config *config = trials->config;
    size_t per_size = config->find_max ? 20 : MAX(config->rate_count, 1); /* a search's length is only a guess */
    size_t links = config->fan_out_count * (config->reliability == BOTH_RELIABILITIES ? 2 : 1);
    links *= config->load_count ? 2 : 1;
    trials->progress_per_trial = 1 / (double)(links * config->size_count * per_size * (config->type ? 2 : 1));
    record_members(trials->findings->result, &trials->session.roster);
    for (enum reliability reliability = BEST_EFFORT; reliability <= RELIABLE; reliability++)
        for (size_t i = 0; run_config_has(config, reliability) && i < config->fan_out_count; i++)
            if (!run_without_and_with_load(test, reliability, (uint32_t)config->fan_outs[i], error))
                return false;
    return true;
}

bool throughput_run(const struct run_config *config, const struct findings *findings, struct error *error)
{
    struct throughput *test = allocate(sizeof *test);
    struct roster *roster = &test->trials.session.roster;
    test->config = *config;
    test->trials.config = &test->config;
    test->trials.findings = findings;
    test->trials.end.deadline_ns = config->deadline_ns;
    memcpy(test->trials.end.logs, findings->latency_files, sizeof test->trials.end.logs);
    record_config(findings->result, config);
    if (config->find_max)
        put(findings->result, FIELD_SEARCHES, json_array());
    if (config->persist.pacing)
        test->trials.persistence = persistence_new(&test->config, &test->trials.session, &test->trials.end.step);
    struct persistence *persistence = test->trials.persistence;
    bool passed = roster_open(roster, &test->config, findings->warnings, error) &&
                  admission_gather(roster, findings->watcher, error) && stream_baseline_measure(&test->trials, error) &&
                  (!persistence || persistence_gather(persistence, findings->result, error)) &&
                  apply_offer(test, error) && run_all(test, error);
    if (persistence)
        persistence_stop(persistence, error);
    roster_close(roster, error);
    free(persistence);
    record_disturbed_rows(findings->result, findings->warnings);
    free(test);
    return passed;
}
