#include "publisher/latency/step_runner.h"

#include "base/number.h"
#include "base/os/watchdog.h"
#include "publisher/latency/paced.h"
#include "publisher/session/loads.h"
#include "publisher/session/record.h"
#include "results/model/baseline.h"

#include <sys/param.h>

static void show_progress(void *context, uint64_t pings)
{
    const struct step_runner *runner = context;
    const struct watcher *watcher = runner->findings->watcher;
    uint64_t warmup = runner->pinger.config.warmup, timed = pings > warmup ? pings - warmup : 0;
    uint64_t duration_ns = runner->pinger.config.duration_ns, ends_ns = runner->pinger.ends_ns;
    if (duration_ns && timed) { /* `iterations` stands for the whole run time */
        uint64_t now = clock_now_ns(), done_ns = duration_ns - MIN(duration_ns, ends_ns - MIN(ends_ns, now));
        timed = (uint64_t)((double)runner->config->iterations * (double)done_ns / (double)runner->config->run_time_ns);
    }
    watcher->progress(watcher->context, (double)(runner->pings_done + timed) / (double)runner->pings_planned,
                      runner->activity.text);
}

static bool connect_for(struct step_runner *runner, const struct link_config *link, size_t size, struct error *error)
{
    struct session *session = &runner->session;
    struct link_config sized = *link;
    if (link->zero_copy || runner->config->type) { /* a link has one size of a loaned type, or of the user's */
        sized.max_size = (uint32_t)size;
        step_runner_disconnect(runner, error);
    }
    if (error_is_set(error))
        return false;
    if (session_link(session))
        return true;
    session_describe(session, &sized);
    if (session_connect(session, pinger_on_sample, (void *[]){&runner->pinger}, error))
        return !runner->loaded || loads_open(session, error);
    if (session->evidence.verdict == PATH_CONTRADICTED)
        record_path(runner->findings->result, session);
    return false;
}

static bool run_step(struct step_runner *runner, struct ping_step *step, enum purpose purpose, struct error *error)
{
    struct session *session = &runner->session;
    struct pinger *pinger = &runner->pinger;
    bool complete;
    if (step->pacer.rate_hz)
        complete = paced_run(pinger, step, show_progress, runner, error);
    else
        complete = pinger_run(pinger, step, show_progress, runner, error);
    bool contradicted = session->evidence.verdict == PATH_CONTRADICTED;
    watchdog_pause(true);
    if (step->samples)
        sample_file_flush(step->samples);
    watchdog_pause(false);
    if (purpose != FOR_EXPLANATION || contradicted)
        record_path(runner->findings->result, session);
    /* There is no row if the samples took the wrong path, or if Ctrl-C came during the warm-up. */
    if (purpose != FOR_EXPLANATION && !contradicted && (pinger->outcome.sent > 0 || error->exit_code == EXIT_FAILED))
        latency_row_add(&runner->row, session, step, &pinger->outcome);
    if (complete)
        latency_row_check(session, step, &pinger->outcome, error);
    return loads_finish(session, purpose == FOR_RESULT ? runner->row.counts : NULL, error);
}

bool step_runner_measure(struct step_runner *runner, const struct link_config *link, size_t size, uint64_t count,
                         enum purpose purpose, struct error *error)
{
    const struct run_config *config = runner->config;
    TEXT_FORMAT(runner->activity.text, "%s%s, %s%s", purpose == FOR_BASELINE ? "baseline, " : "", link->transport,
                size_label(size).text, runner->loaded ? ", with load" : "");
    show_progress(runner, 0);
    uint64_t duration_ns = scale_exactly(config->run_time_ns, count, config->iterations);
    ddsweep_Step order = {.baseline = purpose != FOR_RESULT,
                          .forward = {.size = (uint32_t)size,
                                      .pack = 1,
                                      .warmup = config->warmup,
                                      .count = duration_ns ? SEQUENCE_MAX_COUNT - 1 : count,
                                      .rate = config->rate,
                                      .stamp_rate = STAMP_ALL,
                                      .skips_when_full = config->skips_when_full},
                          .echoer_reflects = true};
    if (!connect_for(runner, link, size, error) || !loads_start(&runner->session, error) ||
        !session_start_step(&runner->session, &order, error))
        return false;
    struct ping_step step = {.size = size,
                             .warmup = config->warmup,
                             .timed = order.forward.count,
                             .duration_ns = duration_ns,
                             .deadline_ns = purpose == FOR_RESULT ? config->deadline_ns : 0,
                             .pacer = flow_pacer(&order.forward),
                             .flow = order.forward,
                             .samples = purpose == FOR_RESULT ? runner->findings->samples : NULL,
                             .first_number = get_count(runner->row.counts, FIELD_SENT)};
    bool measured = run_step(runner, &step, purpose, error);
    runner->pings_done += count;
    return measured;
}

json_t *step_runner_keep_row(struct step_runner *runner, enum purpose purpose, bool complete)
{
    json_t *result = runner->findings->result;
    const json_t *counts = runner->row.counts, *baseline = NULL;
    if (purpose == FOR_RESULT)
        baseline = baseline_find(get(result, FIELD_BASELINE), get_count(counts, FIELD_SIZE_BYTES),
                                 get_text(counts, FIELD_RELIABILITY));
    json_t *row = latency_row_finish(&runner->row, baseline, complete);
    if (!row)
        return NULL;
    json_array_append_new(get(result, purpose == FOR_BASELINE ? FIELD_BASELINE : FIELD_ROWS), row);
    if (purpose == FOR_RESULT)
        record_totals(result, row);
    show_progress(runner, 0);
    return row;
}

bool step_runner_disconnect(struct step_runner *runner, struct error *error)
{
    return session_disconnect(&runner->session, error);
}
