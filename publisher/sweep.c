#include "publisher/sweep.h"

#include "base/memory.h"
#include "base/number.h"
#include "publisher/admission.h"
#include "publisher/latency_row.h"
#include "publisher/record.h"
#include "results/baseline.h"

#include <stdlib.h>

struct sweep {
    const struct plan *plan;
    const struct findings *findings;
    struct session session;
    struct pinger pinger;
    size_t steps_done, step_count;
    struct label activity;
};

static bool subtracts_return_leg(const struct plan *plan)
{
    return plan->subscribers > 1;
}

static void show_progress(void *context, uint64_t pings)
{
    const struct sweep *sweep = context;
    const struct watcher *watcher = sweep->findings->watcher;
    double steps = (double)sweep->steps_done + (double)pings / (double)(sweep->plan->warmup + sweep->plan->iterations);
    watcher->progress(watcher->context, steps / (double)sweep->step_count, sweep->activity.text);
}

static void keep_row(struct sweep *sweep, bool is_baseline, bool complete)
{
    json_t *result = sweep->findings->result;
    const struct pinger *pinger = &sweep->pinger;
    json_t *row = latency_row(&sweep->session, &pinger->plan, &pinger->outcome, complete);
    const json_t *baseline = baseline_find(get(result, "baseline"), pinger->plan.size, get_text(row, "reliability"));
    latency_row_derive(row, &pinger->outcome, is_baseline ? NULL : baseline);
    record_tallies(is_baseline ? NULL : result, row, &sweep->session, pinger->outcome.sent);
    record_path(result, &sweep->session);
    json_array_append_new(get(result, is_baseline ? "baseline" : "rows"), row);
}

static bool run_step(struct sweep *sweep, size_t size, bool is_baseline, struct error *error)
{
    const struct plan *plan = sweep->plan;
    struct step_plan step = {size, plan->warmup, plan->iterations, is_baseline ? NULL : sweep->findings->samples};
    TEXT_FORMAT(sweep->activity.text, "%s%s", is_baseline ? "one-to-one baseline, " : "", size_label(size).text);
    show_progress(sweep, 0);
    if (!session_start_step(&sweep->session, (ddsweep_Step){.size = (uint32_t)size, .baseline = is_baseline}, error))
        return false;
    bool complete = pinger_run(&sweep->pinger, &step, show_progress, sweep, error);
    if (step.samples)
        sample_file_flush(step.samples);
    /* Figures from the wrong path would be wrong figures. */
    if (sweep->session.evidence.verdict == ddsweep_PATH_CONTRADICTED)
        record_path(sweep->findings->result, &sweep->session);
    else if (complete || sweep->pinger.outcome.sent > 0 || error->exit_code == EXIT_FAILED)
        keep_row(sweep, is_baseline, complete);
    sweep->steps_done++;
    return complete && latency_row_check(&sweep->session, &step, &sweep->pinger.outcome, error);
}

static bool run_link(struct sweep *sweep, const ddsweep_Link *link, bool is_baseline, struct error *error)
{
    bool running = session_connect(&sweep->session, link, pinger_on_sample, &sweep->pinger, error);
    if (sweep->session.evidence.verdict == ddsweep_PATH_CONTRADICTED)
        record_path(sweep->findings->result, &sweep->session);
    for (size_t i = 0; running && i < sweep->plan->size_count; i++)
        running = run_step(sweep, sweep->plan->sizes[i], is_baseline, error);
    show_progress(sweep, 0);
    return session_disconnect(&sweep->session, error);
}

static bool run_reliability(struct sweep *sweep, enum reliability reliability, struct error *error)
{
    ddsweep_Link link = plan_link(sweep->plan, reliability), alone = link;
    alone.first_cookie = link.echoer;
    if (subtracts_return_leg(sweep->plan) && !sweep->plan->baseline && !run_link(sweep, &alone, true, error))
        return false;
    return run_link(sweep, &link, false, error);
}

static bool run_all(struct sweep *sweep, struct error *error)
{
    const struct plan *plan = sweep->plan;
    size_t links = subtracts_return_leg(plan) && !plan->baseline ? 2 : 1;
    sweep->step_count = plan->size_count * links * (plan->reliability == BOTH_RELIABILITIES ? 2 : 1);
    record_members(sweep->findings->result, &sweep->session.roster);
    return (!plan_runs(plan, BEST_EFFORT) || run_reliability(sweep, BEST_EFFORT, error)) &&
           (!plan_runs(plan, RELIABLE) || run_reliability(sweep, RELIABLE, error));
}

bool sweep_run(const struct plan *plan, const struct findings *findings, struct error *error)
{
    struct sweep *sweep = allocate(sizeof *sweep);
    struct roster *roster = &sweep->session.roster;
    sweep->plan = plan;
    sweep->findings = findings;
    pinger_init(&sweep->pinger, &sweep->session);
    record_plan(findings->result, plan);
    put(findings->result, "baseline", plan->baseline ? json_incref(plan->baseline) : json_array());
    bool passed = roster_open(roster, plan, findings->warnings, error) &&
                  admission_gather(roster, findings->watcher, error) && run_all(sweep, error);
    roster_close(roster, error);
    free(sweep);
    return passed;
}
