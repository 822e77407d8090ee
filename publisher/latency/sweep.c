#include "publisher/latency/sweep.h"

#include "base/memory.h"
#include "publisher/latency/explain.h"
#include "publisher/latency/stepper.h"
#include "publisher/session/admission.h"
#include "publisher/session/record.h"

static bool measures_baseline(const struct plan *plan)
{
    return plan_subtracts_return_leg(plan) && !plan->baseline;
}

static bool run_series(struct stepper *stepper, const ddsweep_Link *link, enum purpose purpose, struct error *error)
{
    const struct plan *plan = stepper->plan;
    for (size_t i = 0; i < plan->size_count && !error_is_set(error); i++) {
        if (purpose == FOR_RESULT && plan->explain) {
            explain_size(stepper, link, plan->sizes[i], error);
            continue;
        }
        stepper_measure(stepper, link, plan->sizes[i], plan->iterations, purpose, error);
        stepper_keep_row(stepper, purpose, !error_is_set(error));
    }
    return stepper_disconnect(stepper, error);
}

static bool run_reliability(struct stepper *stepper, enum reliability reliability, struct error *error)
{
    const struct plan *plan = stepper->plan;
    ddsweep_Link link = plan_link(plan, reliability), alone = link;
    alone.first_cookie = link.echoer;
    if (measures_baseline(plan) && !run_series(stepper, &alone, FOR_BASELINE, error))
        return false;
    for (size_t i = 0; i < plan->fan_out_count; i++) {
        link.last_cookie = (uint32_t)plan->fan_outs[i];
        for (link.echoer = plan->rotate_echoer ? 1 : link.last_cookie; link.echoer <= link.last_cookie; link.echoer++)
            if (!run_series(stepper, &link, FOR_RESULT, error))
                return false;
    }
    return true;
}

static uint64_t count_timed_pings(const struct plan *plan)
{
    uint64_t series = measures_baseline(plan);
    for (size_t i = 0; i < plan->fan_out_count; i++)
        series += plan->explain ? explain_leg_count(plan) : plan->rotate_echoer ? plan->fan_outs[i] : 1;
    return series * plan->size_count * plan->iterations * (plan->reliability == BOTH_RELIABILITIES ? 2 : 1);
}

static bool run_all(struct stepper *stepper, struct error *error)
{
    const struct plan *plan = stepper->plan;
    record_members(stepper->findings->result, &stepper->session.roster);
    stepper->pings_planned = count_timed_pings(plan);
    return (!plan_runs(plan, BEST_EFFORT) || run_reliability(stepper, BEST_EFFORT, error)) &&
           (!plan_runs(plan, RELIABLE) || run_reliability(stepper, RELIABLE, error));
}

bool sweep_run(const struct plan *plan, const struct findings *findings, struct error *error)
{
    struct stepper *stepper = allocate(sizeof *stepper);
    struct roster *roster = &stepper->session.roster;
    stepper->plan = plan;
    stepper->findings = findings;
    pinger_init(&stepper->pinger, &stepper->session);
    record_plan(findings->result, plan);
    put(findings->result, "baseline", plan->baseline ? json_incref(plan->baseline) : json_array());
    bool passed = roster_open(roster, plan, findings->warnings, error) &&
                  admission_gather(roster, findings->watcher, error) && run_all(stepper, error);
    roster_close(roster, error);
    record_disturbed_rows(findings->result, findings->warnings);
    if (plan->rotate_echoer && passed)
        record_slowest_echoer(findings->result);
    free(stepper);
    return passed;
}
