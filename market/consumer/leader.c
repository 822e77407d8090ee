/* Leads a market test through its phases: roll call, start-up, one or more steady windows, and the totals. */
#include "base/number.h"
#include "base/os/clock.h"
#include "market/consumer/clocks.h"
#include "market/consumer/consumer.h"
#include "market/node/intervals.h"
#include "market/node/survey.h"
#include "market/rows.h"
#include "publisher/throughput/rates.h"

#include <math.h>
#include <sys/param.h>

#define WARMUP_NS (100 * MILLISECOND)

struct leader {
    struct node *node;
    const struct market_setup *setup;
    struct rate_test rates;
    int marks;
    uint64_t idle_ns; /* how long a question takes while nothing else is sent */
    json_t *opening;  /* the answers at the start of the phase that is running, or NULL */
    bool steady;      /* whether that phase is a steady window */
};

static json_t *question(const char *what)
{
    return json_pack("{ss}", "what", what);
}

static size_t count_ready(const json_t *answers)
{
    size_t i, ready = 0;
    const json_t *answer;
    json_array_foreach(answers, i, answer)
        ready += json_is_true(json_object_get(answer, "ready"));
    return ready;
}

static void hint_departures(const json_t *answers, struct error *error)
{
    size_t i, j;
    const json_t *answer, *departure;
    json_array_foreach(answers, i, answer)
        json_array_foreach(json_object_get(answer, "departures"), j, departure)
            error_hint(error, "%s", json_is_string(departure) ? json_string_value(departure) : "");
}

/* Returns NULL on failure. A silent process is dropped within the timeout, so waiting twice as long lets the error name
 * it. */
static json_t *ask(struct leader *leader, json_t *what, uint64_t extra_ns, struct error *error)
{
    const struct market_setup *setup = leader->setup;
    json_t *answers = survey_ask(leader->node, what, 2 * setup->timeout_ns + extra_ns, error);
    if (!error_is_set(error) && count_ready(answers) < setup->consumers) {
        fail(error, "only %zu of %u consumers are left", count_ready(answers), setup->consumers);
        json_t *since =
            survey_ask(leader->node, question("roll"), SECOND, error); /* a hub may have answered before it knew */
        hint_departures(since, error);
        json_decref(since);
    }
    if (!error_is_set(error))
        return answers;
    json_decref(answers);
    return NULL;
}

static bool poll_for(struct leader *leader, uint64_t duration_ns, const char *activity, struct error *error)
{
    const struct watcher *watcher = leader->node->findings->watcher;
    uint64_t end_ns = clock_now_ns() + duration_ns;
    for (uint64_t now = clock_now_ns(); now < end_ns; now = clock_now_ns()) {
        if (activity)
            watcher->progress(watcher->context, 1 - (double)(end_ns - now) / (double)duration_ns, activity);
        if (!node_poll(leader->node, end_ns, error))
            return false;
    }
    return true;
}

static bool await_service(struct leader *leader, struct error *error)
{
    struct node *node = leader->node;
    uint64_t timeout_ns = leader->setup->timeout_ns;
    while (!consumer_is_ready((struct consumer *)node)) {
        if (node->start.clock_ns && clock_now_ns() >= node->start.clock_ns + timeout_ns)
            return fail(error,
                        "the hub has had no provider of %s for %s\n"
                        "  start `ddsweep provider --non-interactive`, or give the hub an --upstream",
                        leader->setup->service_name, duration_label(timeout_ns).text);
        if (!node_poll(node, NEVER, error))
            return false;
    }
    return true;
}

/* Nobody asks for an item before all have joined, since a running stream would hold the others up. */
static bool call_roll(struct leader *leader, struct error *error)
{
    const struct market_setup *setup = leader->setup;
    uint64_t progress_ns = clock_now_ns();
    for (size_t ready = 0; !error_is_set(error);) {
        json_decref(leader->opening);
        leader->opening = survey_ask(leader->node, question("roll"), 2 * setup->timeout_ns, error);
        if (count_ready(leader->opening) > ready)
            progress_ns = clock_now_ns();
        ready = count_ready(leader->opening);
        if (ready >= setup->consumers)
            return !error_is_set(error);
        if (!error_is_set(error) && clock_now_ns() >= progress_ns + setup->timeout_ns) {
            fail(error,
                 "only %zu of %u consumers joined; the last was %s ago\n  if the host is overloaded, raise --timeout",
                 ready, setup->consumers, duration_label(setup->timeout_ns).text);
            hint_departures(leader->opening, error);
        }
        poll_for(leader, (20 + 5 * (uint64_t)setup->consumers) * MILLISECOND, NULL, error);
    }
    json_decref(leader->opening);
    leader->opening = NULL;
    return false;
}

/* Records the running phase as a row, and frees `answers`. */
static json_t *close_phase(struct leader *leader, json_t *answers, const struct rate_trial *trial, bool complete)
{
    const struct findings *findings = leader->node->findings;
    json_t *row = leader->steady
                      ? rows_record_steady(leader->node, leader->opening, answers, trial, leader->idle_ns, complete)
                      : rows_record_startup(leader->node, leader->opening, answers, complete);
    findings->watcher->progress(findings->watcher->context, 1, "");
    json_decref(leader->opening);
    json_decref(answers);
    leader->opening = NULL;
    return row;
}

/* Returns the ids of the consumers that must not time a provider's timestamps. Any round can disprove a shared clock,
 * and the round with the shortest round trip is the strictest test. */
static json_t *compare_clocks(struct leader *leader, struct error *error)
{
    enum { ROUNDS = 3 };
    json_t *doubted = json_array();
    leader->idle_ns = NEVER;
    for (int round = 0; round < ROUNDS && !error_is_set(error); round++) {
        uint64_t asked_ns = clock_now_ns();
        json_t *answers = survey_ask(leader->node, question("clock"), 2 * leader->setup->timeout_ns, error);
        uint64_t answered_ns = clock_now_ns();
        clocks_compare(answers, asked_ns, answered_ns, doubted);
        leader->idle_ns = MIN(leader->idle_ns, answered_ns - asked_ns);
        json_decref(answers);
    }
    return doubted;
}

static bool start_up(struct leader *leader, struct error *error)
{
    /* Each consumer fails by itself when its images stop coming, so this bound is only a backstop. */
    const struct market_setup *setup = leader->setup;
    uint64_t slowest_ns =
        (setup->items.count + setup->common_items * setup->consumers) * (SECOND / MIN(setup->request_rate, 100));
    rows_record_path(leader->node, leader->opening);
    json_t *doubted = compare_clocks(leader, error), *answers = NULL;
    if (!error_is_set(error))
        answers = ask(leader, json_pack("{ss sO}", "what", "start", "other_clocks", doubted), slowest_ns, error);
    json_decref(doubted);
    /* Providers and hubs answered "start" at once. Ask again, for their figures at the end of the start-up. */
    json_t *after = answers ? ask(leader, question("roll"), 0, error) : NULL, *answer;
    size_t i;
    json_array_foreach(answers, i, answer)
        if (!json_object_get(answer, "startup"))
            json_object_update(answer, rows_counterpart(after, answer));
    json_decref(after);
    if (answers)
        close_phase(leader, answers, NULL, true);
    return !error_is_set(error);
}

/* With a NULL pace, the provider keeps its current rate. */
static json_t *paced_question(const char *what, int number, const struct pace *pace)
{
    json_t *made = json_pack("{ss si}", "what", what, "number", number);
    if (pace) {
        json_put_count(made, "rate", pace->rate);
        json_put_count(made, "stamp_rate", pace->stamp_rate);
    }
    return made;
}

/* Has the providers put a mark into the stream. Their answers queue behind the updates in flight, so the extra delay of
 * an answer measures that backlog. */
static json_t *mark(struct leader *leader, const struct pace *pace, struct error *error)
{
    uint64_t asked_ns = clock_now_ns();
    json_t *answer, *answers = survey_ask(leader->node, paced_question("mark", ++leader->marks, pace),
                                          2 * leader->setup->timeout_ns, error);
    uint64_t took_ns = clock_now_ns() - asked_ns;
    size_t i;
    json_array_foreach(answers, i, answer)
        json_put_count(answer, "queued_ns", took_ns - MIN(took_ns, leader->idle_ns));
    return answers;
}

/* Merges each process's answer at a mark into its entry in `answers`, and frees `marked`. */
static void add_mark(json_t *answers, json_t *marked)
{
    size_t i;
    json_t *answer;
    json_array_foreach(answers, i, answer)
        json_object_update_missing(answer, rows_counterpart(marked, answer));
    json_decref(marked);
}

/* Measures one steady window, which lies between two marks. No other question is asked between them. */
static bool measure(void *context, const struct rate_trial *trial, json_t **row, struct error *error)
{
    struct leader *leader = context;
    const struct market_setup *setup = leader->setup;
    struct pace pace = {trial->rate ? trial->rate : RATE_FLAT_OUT,
                        MAX(setup->updates.stamp_rate, trial->least_stamp_rate)};
    struct label activity = {"steady state"};
    if (setup->steers)
        TEXT_FORMAT(activity.text, "%s updates a second",
                    trial->rate ? number_label(trial->rate, UNIT_COUNT).text : "max");
    leader->steady = true;
    leader->opening = ask(leader, paced_question("roll", 0, setup->steers ? &pace : NULL), 0, error);
    if (!leader->opening || !poll_for(leader, MAX(setup->delay_ns, setup->steers ? WARMUP_NS : 0), NULL, error))
        return false;
    add_mark(leader->opening, mark(leader, NULL, error));
    if (error_is_set(error) || !poll_for(leader, trial->duration_ns, activity.text, error))
        return false;
    /* The closing mark of a trial stops the updates, so that its backlog drains before the next trial. */
    json_t *marked = mark(leader, setup->steers ? &(struct pace){0} : NULL, error);
    json_t *closing = error_is_set(error) ? NULL : ask(leader, paced_question("window", leader->marks, NULL), 0, error);
    add_mark(closing, marked);
    if (!closing)
        return false;
    bool measured = trial->kind || rows_check_steady(leader->opening, closing, error);
    *row = close_phase(leader, closing, trial, measured);
    leader->rates.connections = MAX(get_count(*row, FIELD_PROVIDER_CONNECTIONS), 1);
    return measured;
}

static bool run_steady(struct leader *leader, struct error *error)
{
    const struct market_setup *setup = leader->setup;
    const struct findings *findings = leader->node->findings;
    static const struct run_config once = {.rate_count = 1};
    leader->rates = (struct rate_test){setup->steers ? setup->config : &once, findings, setup->steady_ns,
                                       .run = measure, .context = leader};
    if (setup->config->find_max)
        put(findings->result, FIELD_SEARCHES, json_array());
    return setup->snapshot || setup->steady_ns == 0 || rates_run(&leader->rates, error);
}

bool consumer_lead(struct consumer *consumer, struct error *error)
{
    struct node *node = &consumer->node;
    struct leader leader = {node, node->setup};
    if (await_service(&leader, error) && call_roll(&leader, error) && start_up(&leader, error))
        run_steady(&leader, error);
    if (!consumer->started)
        return false;
    if (leader.opening)
        close_phase(&leader, survey_ask(node, question("abandon"), SECOND, error), &(struct rate_trial){0}, false);
    intervals_stop(node);
    json_t *totals = error_is_set(error) ? NULL : ask(&leader, question("totals"), 0, error);
    if (!totals)
        totals = survey_ask(node, question("totals"), SECOND, error);
    rows_record_totals(node, totals, error);
    json_decref(totals);
    if (node->setup->whole && !error_is_set(error))
        json_decref(survey_ask(node, question("dismiss"), 2 * node->setup->timeout_ns, error));
    return !error_is_set(error);
}
