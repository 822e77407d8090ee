#include "market/rows.h"

#include "base/memory.h"
#include "base/number.h"
#include "base/os/drops.h"
#include "publisher/session/record.h"
#include "results/model/middleware.h"
#include "results/stats/distribution.h"
#include "stream/end.h"
#include "transport/interface_proof.h"

#include <math.h>
#include <sys/param.h>

static bool has_role(const json_t *answer, enum role_kind role)
{
    return text_is(json_get_text(answer, "role"), role_names[role]);
}

json_t *rows_counterpart(const json_t *answers, const json_t *answer)
{
    size_t i;
    json_t *other;
    json_array_foreach(answers, i, other)
        if (json_equal(json_object_get(other, "id"), json_object_get(answer, "id")))
            return other;
    return NULL;
}

static double growth(const json_t *before, const json_t *after, const char *key)
{
    return json_get_number(after, key) - json_get_number(before, key);
}

/* Host-wide drop counters go only to the first process on each host, so that they are counted once. */
static json_t *drops_between(const json_t *before, const json_t *answer, json_t *hosts_seen)
{
    if (!json_is_object(json_object_get(answer, "drops")))
        return NULL;
    json_t *drops = json_object();
    drops_add(drops, json_object_get(answer, "drops"));
    if (json_object_get(hosts_seen, json_get_text(answer, "address")))
        drops_keep_own(drops);
    json_object_set_new(hosts_seen, json_get_text(answer, "address"), json_true());
    return drops_since(json_object_get(before, "drops"), drops);
}

/* A consumer's CPU time is divided by its own images and updates, and any other role's by those of the whole row. */
static void put_costs(json_t *process, const json_t *before, const json_t *answer, const char *key, const json_t *row)
{
    const json_t *counts = has_role(answer, ROLE_CONSUMER) ? json_object_get(answer, key) : row;
    double messages = get_number(counts, FIELD_IMAGES) + get_number(counts, FIELD_UPDATES);
    double cpu_ns = fmax(growth(before, answer, "cpu_ns"), 0);
    put(process, FIELD_CPU_NS_PER_MESSAGE, messages >= 1 ? json_real(cpu_ns / messages) : json_null());
    put_shared(process, FIELD_MAX_RSS_BYTES, get(answer, FIELD_MAX_RSS_BYTES));
}

/* In order: providers, hubs, and then consumers by cookie. Without a row, they are for the result's own list. */
static json_t *describe_processes(const struct node *node, const json_t *opening, const json_t *closing,
                                  const char *key, const json_t *row)
{
    const struct result_field *memory = row ? FIELD_RESIDENT_BYTES : FIELD_MAX_RSS_BYTES;
    json_t *processes = json_array(), *hosts_seen = json_object();
    size_t count = json_array_size(closing);
    for (size_t rank = 0; rank <= ROLE_CONSUMER + MAX_SUBSCRIBERS; rank++) {
        for (size_t i = count; i-- > 0;) {
            const json_t *answer = json_array_get(closing, i), *before = rows_counterpart(opening, answer);
            enum role_kind role = (enum role_kind)MIN(rank, ROLE_CONSUMER);
            if (!has_role(answer, role) || json_get_count(answer, "cookie") != rank - role)
                continue;
            double percent = 100 * growth(before, answer, "cpu_ns") / fmax(growth(before, answer, "elapsed_ns"), 1);
            json_t *process =
                json_pack("{sO sO* sO* sf sO*}", FIELD_ROLE->key, json_object_get(answer, "role"), FIELD_COOKIE->key,
                          json_object_get(answer, "cookie"), FIELD_HOST_NAME->key, json_object_get(answer, "host"),
                          FIELD_CPU_PERCENT->key, percent, memory->key, json_object_get(answer, memory->key));
            if (!row) {
                middleware_record_end(process, json_get_text(answer, "role"), json_object_get(answer, "middleware"),
                                      get(node->findings->result, FIELD_MIDDLEWARE), node->findings->warnings);
            } else {
                put(process, FIELD_DROPS, drops_between(before, answer, hosts_seen));
                put_costs(process, before, answer, key, row);
            }
            json_array_append_new(processes, process);
        }
    }
    json_decref(hosts_seen);
    return processes;
}

/* Each consumer's own latency, beside the pooled one. */
static json_t *describe_by_cookie(const json_t *answers, const char *key)
{
    json_t *by_cookie = json_object();
    struct histogram *latency = allocate_scratch(sizeof *latency);
    size_t i;
    const json_t *answer;
    json_array_foreach(answers, i, answer) {
        if (!has_role(answer, ROLE_CONSUMER))
            continue;
        histogram_reset(latency);
        tally_add_times(latency, json_get_text(json_object_get(answer, key), "latency_ns"));
        json_object_set_new(by_cookie, number_label(json_get_count(answer, "cookie"), UNIT_PLAIN).text,
                            distribution_of(latency));
    }
    free(latency);
    return by_cookie;
}

/* Adds a row that merges the figures under `key` of all processes with this node's role. Their rates add up. */
static json_t *add_row(struct node *node, const char *phase, const char *key, const json_t *opening,
                       const json_t *closing, bool complete)
{
    struct figures *total = allocate_scratch(sizeof *total);
    uint64_t duration_ns = 0, consumers = 0;
    struct compression_stats compression_stats = {0};
    double rate = 0;
    size_t i;
    const json_t *answer;
    json_array_foreach(closing, i, answer) {
        const json_t *own = json_object_get(answer, key);
        if (has_role(answer, ROLE_HUB) && node->role->kind == ROLE_CONSUMER)
            total->counts[COUNT_LOST] += (uint64_t)growth(rows_counterpart(opening, answer), answer, "lost");
        if (has_role(answer, node->role->kind == ROLE_HUB ? ROLE_HUB : ROLE_PROVIDER)) {
            compression_stats.plain_bytes += (uint64_t)growth(rows_counterpart(opening, answer), answer, "plain_bytes");
            compression_stats.sent_bytes += (uint64_t)growth(rows_counterpart(opening, answer), answer, "sent_bytes");
        }
        if (!has_role(answer, node->role->kind))
            continue;
        figures_import(total, own);
        duration_ns = MAX(duration_ns, json_get_count(own, "duration_ns"));
        rate += json_get_number(own, "updates") * 1e9 / fmax(json_get_number(own, "duration_ns"), 1);
        consumers += json_get_count(answer, "connections");
    }
    json_t *row = json_pack("{ss ss sb sf}", FIELD_PHASE->key, phase, FIELD_RELIABILITY->key, "reliable",
                            FIELD_COMPLETE->key, complete, FIELD_UPDATE_RATE->key, rate);
    put_count(row, FIELD_SUBSCRIBER_COUNT, consumers);
    put_count(row, FIELD_DURATION_NS, duration_ns);
    figures_describe(row, total, true);
    if (consumers > 1 && node->role->kind == ROLE_CONSUMER)
        put(row, FIELD_MEASURED_ONE_WAY_NS, describe_by_cookie(closing, key));
    record_compression(row, compression_stats);
    put(row, FIELD_PROCESSES, describe_processes(node, opening, closing, key, row));
    json_array_append_new(get(node->findings->result, FIELD_ROWS), row);
    free(total);
    return row;
}

void rows_record_path(struct node *node, const json_t *answers)
{
    const json_t *worst = NULL, *answer;
    size_t i;
    json_array_foreach(answers, i, answer)
        if (json_object_get(answer, "verdict") &&
            (!worst || json_get_count(answer, "verdict") > json_get_count(worst, "verdict")))
            worst = answer;
    /* Keep an earlier, worse verdict: after a failure, the process that gave it may no longer answer. */
    if (!worst || json_get_count(worst, "verdict") < node->recorded_verdict)
        return;
    node->recorded_verdict = (enum path_verdict)MIN(json_get_count(worst, "verdict"), PATH_CONTRADICTED);
    record_verdict(get(node->findings->result, FIELD_PATH), node->recorded_verdict, json_get_text(worst, "evidence"));
}

json_t *rows_record_startup(struct node *node, const json_t *opening, const json_t *closing, bool complete)
{
    json_t *row = add_row(node, "startup", "startup", opening, closing, complete);
    double seconds = get_number(row, FIELD_DURATION_NS) / 1e9, received = get_number(row, FIELD_IMAGES);
    put(node->findings->result, FIELD_IMAGE_RETRIEVAL,
        json_pack("{sO sO sf sf}", FIELD_REQUESTED->key, get(row, FIELD_REQUESTS), FIELD_RECEIVED->key,
                  get(row, FIELD_IMAGES), FIELD_SECONDS->key, seconds, FIELD_IMAGE_RATE->key,
                  received / fmax(seconds, 1e-9)));
    rows_record_path(node, closing);
    return row;
}

/* The providers' sending time is their schedule's, plus the lag that they built up in the window. The consumers' time
 * is longer by the growth of the backlog. */
static void put_rates(json_t *row, const json_t *opening, const json_t *closing)
{
    double sent = 0, offered = 0, connections = 0, span_ns = 0, lag_ns = 0;
    bool flat_out = false;
    size_t i;
    const json_t *answer;
    json_array_foreach(closing, i, answer) {
        const json_t *before = rows_counterpart(opening, answer);
        if (!has_role(answer, ROLE_PROVIDER) || !json_object_get(before, "sent") || !json_object_get(answer, "sent"))
            continue;
        sent += growth(before, answer, "sent");
        offered += json_get_number(answer, "offered_rate");
        connections += json_get_number(answer, "connections");
        span_ns = fmax(span_ns, growth(before, answer, "clock_ns"));
        lag_ns = fmax(lag_ns, growth(before, answer, "lag_ns"));
        flat_out |= json_is_true(json_object_get(answer, "flat_out"));
    }
    double sending_ns = fmax(offered > 0 ? sent * 1e9 / offered + lag_ns : span_ns, 1);
    double growth_ns = span_ns > 0 ? fmax(get_number(row, FIELD_DURATION_NS) - span_ns, 0) : 0;
    put(row, FIELD_OFFERED_RATE, flat_out || span_ns == 0 ? json_null() : json_integer((json_int_t)offered));
    put_count(row, FIELD_PROVIDER_CONNECTIONS, (uint64_t)connections);
    put(row, FIELD_SENT, span_ns > 0 ? json_integer((json_int_t)sent) : json_null());
    put(row, FIELD_SEND_RATE, span_ns > 0 ? json_real(sent * 1e9 / sending_ns) : json_null());
    put(row, FIELD_ACHIEVED_RATE, span_ns > 0 ? json_real(sent * 1e9 / (sending_ns + growth_ns)) : json_null());
    put_count(row, FIELD_BACKLOG_GROWTH_NS, (uint64_t)growth_ns);
}

/* Marks the row as not sustained for causes other than the updates: a missed rate of posts or generic messages, or a
 * rate that another consumer changed. */
static void judge_other_rates(struct node *node, json_t *row, const json_t *opening, const json_t *closing)
{
    static const char *const schedules[][2] = {{"post_lag_ns", "posting"}, {"generic_lag_ns", "generic message"}};
    const struct market_setup *setup = node->setup;
    double allowed_ns = fmax(get_number(row, FIELD_DURATION_NS) / 100, 20e6);
    char reason[96] = "";
    const char *cure = "lower that rate";
    size_t i;
    const json_t *answer;
    json_array_foreach(closing, i, answer) {
        const json_t *before = rows_counterpart(opening, answer);
        for (size_t kind = 0; kind < COUNT_OF(schedules); kind++)
            if (growth(before, answer, schedules[kind][0]) > allowed_ns)
                TEXT_FORMAT(reason, "the %s rate was not reached", schedules[kind][1]);
        if (growth(before, answer, "schedules") != 0 && json_object_get(before, "sent") &&
            json_object_get(answer, "sent")) {
            TEXT_COPY(reason, "another consumer changed the provider's rate");
            cure = "give no other consumer an --update-rate";
            put(row, FIELD_OFFERED_RATE, json_null());
            put(row, FIELD_SEND_RATE, json_null());
            put(row, FIELD_ACHIEVED_RATE, json_null());
        }
        if (setup->common_items && setup->consumers * setup->threads > 1 && setup->common_items < setup->items.count &&
            get_number(row, FIELD_SENT) > 0 && get_number(row, FIELD_SENT) < json_get_number(answer, "open_items"))
            notes_add(node->findings->warnings,
                      "raise --steady-state-time or --update-rate, because a steady state was too short to update "
                      "every item once, so its fan-out may not be the average");
    }
    if (!reason[0] || json_is_false(get(row, FIELD_COMPLETE)))
        return;
    if (!get(row, FIELD_TRIAL))
        notes_add(node->findings->warnings, "%s, because %s", cure, reason);
    put(row, FIELD_SUSTAINED, json_false());
    put_text(row, FIELD_REASON, reason);
}

/* How far behind its schedule a provider was at a mark, and how long its updates were then queued on their way. It
 * needs no shared clock. */
static uint64_t backlog_at(const json_t *answers)
{
    uint64_t backlog_ns = 0;
    size_t i;
    const json_t *answer;
    json_array_foreach(answers, i, answer)
        if (has_role(answer, ROLE_PROVIDER))
            backlog_ns = MAX(backlog_ns, json_get_count(answer, "lag_ns") + json_get_count(answer, "queued_ns"));
    return backlog_ns;
}

/* A passing stall can coincide with one mark, so only a backlog that is there at both marks counts as standing. */
static void put_backlog(struct node *node, json_t *row, const json_t *opening, const json_t *closing, uint64_t idle_ns)
{
    if (!get_count(row, FIELD_OFFERED_RATE))
        return;
    uint64_t tick_rate = node->setup->tick_rate, burst_ns = tick_rate ? SECOND / tick_rate : 0;
    uint64_t inherited_ns = backlog_at(opening), standing_ns = MIN(inherited_ns, backlog_at(closing));
    verdict_put_backlog(row, idle_ns + burst_ns, standing_ns - MIN(standing_ns, burst_ns));
    if (inherited_ns > burst_ns + MOST_BACKLOG_NS && !get(row, FIELD_TRIAL))
        notes_add(node->findings->warnings,
                  "raise --delay-steady-state-calc or lower the rate, because a steady state began with a "
                  "backlog of %s, which its latencies include",
                  duration_label(inherited_ns).text);
}

bool rows_check_steady(const json_t *opening, const json_t *closing, struct error *error)
{
    double sent = 0, received = 0;
    bool offered = false;
    size_t i;
    const json_t *answer;
    json_array_foreach(closing, i, answer) {
        received += json_get_number(json_object_get(answer, "window"), "updates");
        if (!has_role(answer, ROLE_PROVIDER))
            continue;
        sent += growth(rows_counterpart(opening, answer), answer, "sent");
        offered |= json_get_count(answer, "offered_rate") > 0 || json_is_true(json_object_get(answer, "flat_out"));
    }
    if (!offered || received > 0)
        return true;
    return fail(error, "the steady state measured nothing: no update reached a consumer, of %.0f sent\n  %s", sent,
                "lengthen it or raise --update-rate, and ask for items that the provider updates");
}

json_t *rows_record_steady(struct node *node, const json_t *opening, const json_t *closing,
                           const struct rate_trial *trial, uint64_t idle_ns, bool complete)
{
    json_t *row = add_row(node, "steady", "window", opening, closing, complete);
    put_rates(row, opening, closing);
    if (trial->kind)
        put_text(row, FIELD_TRIAL, trial->kind);
    put_backlog(node, row, opening, closing, idle_ns);
    verdict_judge(row, &trial->bounds);
    if (json_is_integer(get(row, FIELD_OFFERED_RATE)) && get_count(row, FIELD_OFFERED_RATE) == 0)
        put_text(row, FIELD_REASON, "no updates were offered");
    judge_other_rates(node, row, opening, closing);
    rows_record_path(node, closing);
    if (json_is_true(get(row, FIELD_SUSTAINED)) && text_is(get_text(row, FIELD_TRIAL), "confirming"))
        put_shared(node->findings->result, FIELD_MAX_DELIVERED_RATE, get(row, FIELD_UPDATE_RATE));
    return row;
}

static void record_others(struct node *node, const json_t *answers, json_t *row)
{
    struct figures *upstream = allocate_scratch(sizeof *upstream);
    json_t *result = node->findings->result;
    size_t i, j;
    const json_t *answer, *warning;
    json_array_foreach(answers, i, answer) {
        json_array_foreach(json_object_get(answer, "warnings"), j, warning)
            notes_add(node->findings->warnings, "%s", json_is_string(warning) ? json_string_value(warning) : "");
        if (has_role(answer, ROLE_PROVIDER))
            figures_import(upstream, json_object_get(answer, "overall"));
    }
    for (uint64_t cookie = 1; cookie <= node->setup->consumers; cookie++) {
        json_array_foreach(answers, i, answer) {
            const json_t *own = json_object_get(answer, "overall");
            if (json_get_count(answer, "cookie") == cookie)
                json_array_append_new(
                    get(result, FIELD_SUBSCRIBERS),
                    json_pack("{sI sb sO* sO* sO* sO* sO*}", FIELD_COOKIE->key, (json_int_t)cookie, FIELD_ECHO->key,
                              false, FIELD_HOST_NAME->key, json_object_get(answer, "host"), FIELD_CPU->key,
                              json_object_get(answer, "cpu"), FIELD_IMAGES->key, json_object_get(own, "images"),
                              FIELD_RECEIVED->key, json_object_get(own, "updates"), FIELD_LOST->key,
                              json_object_get(own, "lost")));
        }
    }
    if (node->role->kind == ROLE_CONSUMER)
        put(row, FIELD_UPSTREAM_GENERIC_LATENCY_NS, distribution_of(&upstream->delays[DELAY_GENERIC]));
    if (get_count(row, FIELD_OTHER_CLOCK) || upstream->counts[COUNT_OTHER_CLOCK])
        notes_add(node->findings->warnings,
                  "run both ends on one host, or time round trips with --posting-rate and "
                  "--posting-latency-rate, because the provider and the consumer do not share a clock, so "
                  "updates and generic messages were not timed");
    free(upstream);
}

bool rows_record_totals(struct node *node, const json_t *answers, struct error *error)
{
    json_t *result = node->findings->result, *path = get(result, FIELD_PATH);
    rows_record_path(node, answers);
    if (text_is(get_text(path, FIELD_VERDICT), "contradicted")) {
        json_array_clear(get(result, FIELD_ROWS));
        return evidence_fail(get_text(path, FIELD_TRANSPORT), get_text(path, FIELD_EVIDENCE), error);
    }
    json_t *row = add_row(node, "overall", "overall", NULL, answers, !error_is_set(error));
    put_shared(row, FIELD_INTERVALS, node->intervals);
    put_shared(result, FIELD_FIELDS_DECODED, get(row, FIELD_FIELDS_DECODED));
    put(result, FIELD_PROCESSES, describe_processes(node, NULL, answers, NULL, NULL));
    record_others(node, answers, row);
    if (get_count(row, FIELD_LOST))
        notes_add(node->findings->warnings,
                  "check any settings file, because updates were lost although the QoS is reliable");
    return true;
}
