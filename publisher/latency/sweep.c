#include "publisher/latency/sweep.h"

#include "base/memory.h"
#include "publisher/latency/beside_octets.h"
#include "publisher/latency/explain.h"
#include "publisher/latency/step_runner.h"
#include "publisher/session/admission.h"
#include "publisher/session/record.h"

static bool measures_baseline(const struct run_config *config)
{
    return run_config_subtracts_return_leg(config) && !config->baseline;
}

static bool run_series(struct step_runner *runner, const struct link_config *link, enum purpose purpose,
                       struct error *error)
{
    const struct run_config *config = runner->config;
    for (size_t i = 0; i < config->size_count && !error_is_set(error); i++) {
        if (purpose == FOR_RESULT && config->explain) {
            explain_size(runner, link, config->sizes[i], error);
            continue;
        }
        if (purpose == FOR_RESULT && link->typed)
            beside_octets_measure(runner, link, config->sizes[i], config->iterations, error);
        else
            step_runner_measure(runner, link, config->sizes[i], config->iterations, purpose, error);
        step_runner_keep_row(runner, purpose, !error_is_set(error));
    }
    return step_runner_disconnect(runner, error);
}

static bool run_without_and_with_load(struct step_runner *runner, const struct link_config *link, struct error *error)
{
    if (run_series(runner, link, FOR_RESULT, error) && runner->config->load_count) {
        runner->loaded = true;
        run_series(runner, link, FOR_RESULT, error);
        runner->loaded = false;
    }
    return !error_is_set(error);
}

static bool run_reliability(struct step_runner *runner, enum reliability reliability, struct error *error)
{
    const struct run_config *config = runner->config;
    struct link_config link = run_config_link(config, reliability), alone = link;
    alone.first_cookie = link.echoer;
    if (measures_baseline(config) && !run_series(runner, &alone, FOR_BASELINE, error))
        return false;
    for (size_t i = 0; i < config->fan_out_count; i++) {
        link.last_cookie = (uint32_t)config->fan_outs[i];
        for (link.echoer = config->rotate_echoer ? 1 : link.last_cookie; link.echoer <= link.last_cookie; link.echoer++)
            if (!run_without_and_with_load(runner, &link, error))
                return false;
    }
    return true;
}

static uint64_t count_timed_pings(const struct run_config *config)
{
    uint64_t series = measures_baseline(config);
    for (size_t i = 0; i < config->fan_out_count; i++) {
        if (config->explain)
            series += explain_leg_count(config);
        else if (config->load_count)
            series += config->type ? 4 : 2;
        else
            series += (config->rotate_echoer ? config->fan_outs[i] : 1) * (config->type ? 2 : 1);
    }
    return series * config->size_count * config->iterations * (config->reliability == BOTH_RELIABILITIES ? 2 : 1);
}

static bool run_all(struct step_runner *runner, struct error *error)
{
    const struct run_config *config = runner->config;
    record_members(runner->findings->result, &runner->session.roster);
    runner->pings_planned = count_timed_pings(config);
    return (!run_config_has(config, BEST_EFFORT) || run_reliability(runner, BEST_EFFORT, error)) &&
           (!run_config_has(config, RELIABLE) || run_reliability(runner, RELIABLE, error));
}

bool sweep_run(const struct run_config *config, const struct findings *findings, struct error *error)
{
    struct step_runner *runner = allocate(sizeof *runner);
    struct roster *roster = &runner->session.roster;
    runner->config = config;
    runner->findings = findings;
    pinger_init(&runner->pinger, &runner->session);
    record_config(findings->result, config);
    put(findings->result, FIELD_BASELINE, config->baseline ? json_incref(config->baseline) : json_array());
    bool passed = roster_open(roster, config, findings->warnings, error) &&
                  admission_gather(roster, findings->watcher, error) && run_all(runner, error);
    roster_close(roster, error);
    record_disturbed_rows(findings->result, findings->warnings);
    if (config->rotate_echoer && passed)
        record_slowest_echoer(findings->result);
    free(runner);
    return passed;
}
