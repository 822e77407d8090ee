#include "publisher/throughput/trial.h"

#include "base/number.h"
#include "base/os/clock.h"
#include "publisher/session/accounts.h"
#include "publisher/session/loads.h"
#include "publisher/session/processes.h"
#include "publisher/session/record.h"
#include "publisher/throughput/persistence.h"
#include "publisher/throughput/stream_deadline.h"
#include "results/model/baseline.h"

#include <math.h>
#include <sys/param.h>

static void on_sample(void *context, const struct sample *sample, size_t size)
{
    struct trial_handler *handler = context;
    if (sequence_phase(sample->sequence) == PHASE_FENCE)
        session_on_fence(handler->session, handler->connection, sample);
    else
        sink_on_sample(handler->sink, sample, size);
}

static void on_step(void *context, const ddsweep_Step *step)
{
    struct trials *trials = context;
    stream_end_expect(&trials->end, step);
}

bool trials_connect(struct trials *trials, const struct link_config *link, struct error *error)
{
    struct session *session = &trials->session;
    void *contexts[MAX_CONNECTIONS];
    session_describe(session, link);
    for (size_t i = 0; i < link->connections; i++) {
        trials->handlers[i] =
            (struct trial_handler){session, i, stream_end_add(&trials->end, &session->connections[i].spec)};
        contexts[i] = &trials->handlers[i];
    }
    session->on_step = on_step;
    session->on_step_context = trials;
    bool connected = session_connect(session, on_sample, contexts, error);
    for (size_t i = 0; connected && i < link->connections; i++)
        stream_end_connect(&trials->end, i, session->connections[i].link);
    if (connected || session->evidence.verdict == PATH_CONTRADICTED)
        record_path(trials->findings->result, session);
    return connected && (!trials->loaded || loads_open(session, error));
}

bool trials_disconnect(struct trials *trials, struct error *error)
{
    stream_end_quiesce(&trials->end);
    bool closed = session_disconnect(&trials->session, error);
    stream_end_free(&trials->end);
    return closed;
}

static json_t *close_whole_interval(struct trials *trials, const ddsweep_Tally *own, const struct histogram *latency)
{
    const ddsweep_Tally *slowest = trials->session.spec.peer_count ? stream_slowest_tally(&trials->session) : own;
    uint64_t size = trials->step.forward.size;
    struct interval_totals now = trials->meter.last;
    now.clock_ns = own->clock_ns;
    now.cpu_ns = own->cpu_ns;
    now.resident_bytes = own->resident_bytes;
    now.sent = own->sent;
    now.sent_bytes = own->sent * size;
    if (slowest) {
        now.received = MAX(slowest->received, now.received);
        now.received_bytes = now.received * size;
        now.lost = slowest->missing;
    }
    json_t *interval = interval_close(&trials->meter, &now, latency, direction_method(&trials->step, true));
    if (slowest && slowest != own) {
        put(interval, FIELD_SUBSCRIBER_CPU_PERCENT, json_real(slowest->cpu_percent));
        put_count(interval, FIELD_SUBSCRIBER_RESIDENT_BYTES, slowest->resident_bytes);
    }
    return interval;
}

/* Merges the times in the tallies that have just come, and reports the interval. */
static void close_interval(struct trials *trials, const ddsweep_Tally *own, bool last)
{
    const struct session *session = &trials->session;
    const ddsweep_Step *step = &trials->step;
    struct histogram *latency = allocate_scratch(sizeof *latency);
    bool several = trials->config->subscribers > 1 || trials->config->has_late_joiner;
    direction_add(&trials->forward_times, step, true, own, session->spec.peer_count ? NULL : own, latency);
    for (uint32_t cookie = session->spec.config.first_cookie; cookie <= session->spec.config.last_cookie; cookie++) {
        direction_add(&trials->forward_times, step, true, NULL, session_tally(session, cookie), latency);
        if (several && text_is(direction_method(step, true), "measured"))
            direction_add_own(&trials->forward_times, cookie, session_tally(session, cookie));
    }
    if (flow_exists(&step->backward))
        direction_add(&trials->backward_times, step, false, session_tally(session, 1), own, NULL);
    json_t *interval = trials->config->one_end ? interval_close_own(&trials->meter, step, true, own)
                                               : close_whole_interval(trials, own, latency);
    stream_deadline_close_interval(trials, own, last, interval);
    put(interval, FIELD_LAST, json_boolean(last));
    trials->findings->watcher->interval(trials->findings->watcher->context, interval);
    interval_keep(trials->intervals, interval);
    free(latency);
}

static bool peek(struct trials *trials, ddsweep_Peek what, struct error *error)
{
    ddsweep_Tally own;
    session_order(&trials->session, order_make_peek(what));
    stream_end_read(&trials->end, what.closes_interval, &own);
    bool answered = roster_await(&trials->session.roster, "report its counts", error);
    if (what.closes_interval)
        close_interval(trials, &own, false);
    tally_free(&own);
    return answered;
}

static void show_progress(const struct trials *trials, uint64_t timed_from_ns)
{
    const ddsweep_Flow *flow = &trials->step.forward;
    uint64_t now = clock_now_ns();
    double done = flow->duration_ns
                      ? (double)(now - MIN(now, timed_from_ns)) / (double)flow->duration_ns
                      : (double)source_timed_sent(&trials->end.connections[0]->source) / (double)flow->count;
    struct label text;
    TEXT_FORMAT(text.text, "%s, %s a second", size_label(flow->size).text,
                flow->rate ? number_label(flow->rate, UNIT_RATE).text : "max");
    trials->findings->watcher->progress(trials->findings->watcher->context,
                                        fmin(trials->progress + trials->progress_per_trial * fmin(done, 1), 1),
                                        text.text);
}

static uint64_t timed_from(const ddsweep_Flow *flow)
{
    return flow->rate ? flow_due_ns(flow, 0, 0) : flow->start_ns;
}

static bool stream(struct trials *trials, struct error *error)
{
    const ddsweep_Flow *forward = &trials->step.forward, *backward = &trials->step.backward;
    uint64_t from_ns = timed_from(flow_exists(forward) ? forward : backward),
             interval_end_ns = from_ns + trials->interval_ns;
    uint64_t backward_end_ns =
        flow_exists(backward) ? timed_from(backward) + backward->duration_ns * 103 / 100 + 20 * MILLISECOND : 0;
    /* The last interval closes with the final tallies. */
    uint64_t last_from_ns = forward->duration_ns
                                ? from_ns + forward->duration_ns - MIN(forward->duration_ns, trials->interval_ns / 10)
                                : NEVER;
    interval_meter_start(&trials->meter, from_ns);
    trials->meter.return_leg_ns = trials->forward_times.return_leg_ns;
    stream_end_send(&trials->end);
    for (uint64_t now = clock_now_ns(); now < backward_end_ns || !stream_end_has_sent_all(&trials->end);
         now = clock_now_ns()) {
        if (now >= interval_end_ns) {
            if (interval_end_ns < last_from_ns && !peek(trials, (ddsweep_Peek){.closes_interval = true}, error))
                return false;
            interval_end_ns = interval_next_end_ns(interval_end_ns, trials->interval_ns, now);
        }
        uint64_t deadline_ns = MIN(interval_end_ns, now + 250 * MILLISECOND);
        if (now < backward_end_ns)
            deadline_ns = MIN(deadline_ns, backward_end_ns);
        if (!stream_end_process(&trials->end, &deadline_ns, error) ||
            ((now < backward_end_ns || !stream_end_has_sent_all(&trials->end)) &&
             !roster_poll(&trials->session.roster, deadline_ns, error)))
            return false;
        show_progress(trials, from_ns);
    }
    return true;
}

static uint64_t count_arrivals(struct trials *trials, bool *all)
{
    const struct session *session = &trials->session;
    ddsweep_Tally own;
    stream_end_read(&trials->end, false, &own);
    uint64_t arrivals = own.received + own.warmup_received + own.reflections;
    *all = true;
    for (uint32_t cookie = session->spec.config.first_cookie; cookie <= session->spec.config.last_cookie; cookie++) {
        const ddsweep_Tally *tally = session_tally(session, cookie);
        arrivals += tally ? tally->received + tally->warmup_received : 0;
        *all &= !tally || (tally->received + tally->missing >= own.sent && own.received + own.missing >= tally->sent);
    }
    return arrivals;
}

/* Waits for as long as messages keep arriving. A slow receiver may need longer for its backlog than the fence's timeout
 * allows. */
static bool drain(struct trials *trials, struct error *error)
{
    uint64_t start_ns = clock_now_ns(), looked_ns = start_ns;
    uint64_t linger_end_ns = start_ns + trials->config->linger_ns, before = UINT64_MAX;
    for (uint64_t pause_ns = 2 * MILLISECOND;; pause_ns = MIN(2 * pause_ns, 100 * MILLISECOND)) {
        bool all;
        uint64_t now = clock_now_ns();
        if (!peek(trials, (ddsweep_Peek){.stops_sending = true}, error))
            return false;
        uint64_t arrivals = count_arrivals(trials, &all), wake_ns = clock_now_ns() + pause_ns;
        if (arrivals != before)
            trials->drain_ns = looked_ns - start_ns;
        looked_ns = now;
        if ((all || arrivals == before) && clock_now_ns() >= linger_end_ns)
            return true;
        before = arrivals;
        while (clock_now_ns() < wake_ns) {
            uint64_t deadline_ns = wake_ns;
            if (!stream_end_process(&trials->end, &deadline_ns, error) ||
                !roster_poll(&trials->session.roster, deadline_ns, error))
                return false;
        }
    }
}

/* The delay that a message may have without any backlog: a round trip, for which the step's lead time stands, plus its
 * wait for a pack to fill, and for its burst or the one message ahead of it. */
static uint64_t idle_delay_ns(const ddsweep_Step *step, const ddsweep_Flow *flow)
{
    uint64_t spacing_ns = flow->tick_rate ? SECOND / flow->tick_rate : 0;
    return step->lead_ns + (flow->pack > 1 ? flow->pack_delay_ns : 0) + MAX(spacing_ns, rate_period_ns(flow->rate));
}

/* Fails the trial if the row's counts are impossible or, unless a search is trying a rate, if it measured nothing. */
static json_t *make_row(struct trials *trials, bool forward, const ddsweep_Tally *own, const char *kind,
                        struct error *error)
{
    const struct session *session = &trials->session;
    const ddsweep_Flow *flow = forward ? &trials->step.forward : &trials->step.backward;
    if (!flow_exists(flow))
        return NULL;
    json_t *row =
        stream_row(session, &trials->step, forward, own, forward ? &trials->forward_times : &trials->backward_times);
    if (!row)
        return NULL;
    bool timed = get_count(get(row, FIELD_LATENCY_NS), FIELD_COUNT) > 0;
    if (flow->rate)
        verdict_put_backlog(row, idle_delay_ns(&trials->step, flow), timed ? 0 : trials->drain_ns);
    processes_record(row, &(struct process_totals){0}, session, stream_end_cpu_use(&trials->end));
    if (forward)
        stream_deadline_record(trials, row);
    if (kind)
        put_text(row, FIELD_TRIAL, kind);
    if (!error_is_set(error) &&
        accounts_check_excess("the publisher", get_count(row, FIELD_RECEIVED), get_count(row, FIELD_SENT), error) &&
        !kind)
        stream_row_check(session, row, error);
    return row;
}

/* Moves the row to the result. */
static void keep_row(struct trials *trials, json_t *row, const struct bounds *bounds, bool complete)
{
    json_t *result = trials->findings->result;
    if (!row)
        return;
    put(row, FIELD_COMPLETE, json_boolean(complete));
    if (trials->persistence)
        persistence_add_to_row(trials->persistence, row);
    verdict_judge(row, bounds);
    put_shared(row, FIELD_INTERVALS, trials->intervals);
    json_array_append_new(get(result, FIELD_ROWS), row);
    record_members(result, &trials->session.roster); /* a late joiner may be new */
    record_totals(result, row);
}

bool trials_share_clock(const struct trials *trials, uint32_t last_cookie)
{
    for (uint32_t cookie = 1; cookie <= last_cookie; cookie++)
        if (!trials->session.roster.members[cookie].shares_clock)
            return false;
    return true;
}

/* Half the median of the one-to-one baseline, where times are derived and the test has one; otherwise 0. */
static uint64_t find_return_leg_ns(const struct trials *trials)
{
    const ddsweep_Step *step = &trials->step;
    const char *reliability = reliability_names[trials->session.spec.config.reliable ? RELIABLE : BEST_EFFORT];
    const json_t *baseline =
        baseline_find(get(trials->findings->result, FIELD_BASELINE), step->forward.size, reliability);
    return text_is(direction_method(step, true), "derived") ? (uint64_t)(baseline_median_ns(baseline) / 2) : 0;
}

static void describe_step(struct trials *trials, const ddsweep_Flow *flow)
{
    trials->step = (ddsweep_Step){.forward = *flow,
                                  .baseline = trials->of_octets,
                                  .backward = trials->backward,
                                  .echoer_reflects = trials->echoer_reflects,
                                  .publisher_reflects = trials->config->one_end && trials->config->reflects,
                                  .receiver_work_ns = trials->config->receiver_work_ns,
                                  .shared_clock = trials_share_clock(trials, trials->session.spec.config.last_cookie)};
    trials->end.return_leg_ns = trials->forward_times.return_leg_ns = find_return_leg_ns(trials);
    trials->drain_ns = 0;
    trials->misses = (struct stream_misses){0};
}

bool trial_run(struct trials *trials, const ddsweep_Flow *flow, const struct bounds *bounds, const char *kind,
               json_t **row, struct error *error)
{
    struct session *session = &trials->session;
    *row = NULL;
    describe_step(trials, flow);
    if (!loads_start(session, error) || !session_start_step(session, &trials->step, error))
        return false;
    trials->intervals = json_array();
    if (trials->persistence)
        persistence_start_step(trials->persistence, &trials->end.connections[0]->source);
    trials->ran_to_its_end = stream(trials, error);
    if (stream_end_stop(&trials->end, error) && trials->ran_to_its_end &&
        (!trials->persistence || persistence_settle(trials->persistence, error)))
        drain(trials, error);
    ddsweep_Tally own;
    stream_end_read(&trials->end, false, &own);
    if (session_finish_step(session, own.warmup_sent, own.sent, error))
        accounts_check_tallies(session, own.sent, error);
    record_path(trials->findings->result, session);
    stream_end_read(&trials->end, true, &own);
    if (own.damaged)
        fail(error, "messages reached the publisher with other bytes than were sent");
    close_interval(trials, &own, true);
    if (session->evidence.verdict != PATH_CONTRADICTED) {
        *row = make_row(trials, true, &own, kind, error);
        json_t *backward = make_row(trials, false, &own, kind, error);
        loads_finish(session, *row, error);
        keep_row(trials, *row, bounds, !error_is_set(error));
        keep_row(trials, backward, bounds, !error_is_set(error));
    }
    tally_free(&own);
    direction_clear(&trials->forward_times);
    direction_clear(&trials->backward_times);
    json_decref(trials->intervals);
    trials->progress += trials->progress_per_trial;
    trials->findings->watcher->progress(trials->findings->watcher->context, fmin(trials->progress, 1), "");
    return !error_is_set(error);
}
