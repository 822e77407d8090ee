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
    return text_is(get_text(answer, "role"), role_names[role]);
}

json_t *rows_counterpart(const json_t *answers, const json_t *answer)
{
    size_t i;
    json_t *other;
    json_array_foreach(answers, i, other)
        if (json_equal(get(other, "id"), get(answer, "id")))
            return other;
    return NULL;
}

static double growth(const json_t *before, const json_t *after, const char *key)
{
    return get_number(after, key) - get_number(before, key);
}

/* Host-wide drop counters go only to the first process on each host, so that they are counted once. */
static json_t *drops_between(const json_t *before, const json_t *answer, json_t *hosts_seen)
{
    if (!json_is_object(get(answer, "drops")))
        return NULL;
    json_t *drops = json_object();
    drops_add(drops, get(answer, "drops"));
    if (get(hosts_seen, get_text(answer, "address")))
        drops_keep_own(drops);
    put(hosts_seen, get_text(answer, "address"), json_true());
    return drops_since(get(before, "drops"), drops);
}

/* In order: providers, hubs, and then consumers by cookie. */
static json_t *describe_processes(const struct node *node, const json_t *opening, const json_t *closing,
                                  const char *memory_key)
{
    json_t *processes = json_array(), *hosts_seen = json_object();
    size_t count = json_array_size(closing);
    for (size_t rank = 0; rank <= ROLE_CONSUMER + MAX_SUBSCRIBERS; rank++) {
        for (size_t i = count; i-- > 0;) {
            const json_t *answer = json_array_get(closing, i), *before = rows_counterpart(opening, answer);
            enum role_kind role = (enum role_kind)MIN(rank, ROLE_CONSUMER);
            if (!has_role(answer, role) || get_count(answer, "cookie") != rank - role)
                continue;
            double percent = 100 * growth(before, answer, "cpu_ns") / fmax(growth(before, answer, "elapsed_ns"), 1);
            json_t *process =
                json_pack("{sO sO* sO* sf sO*}", "role", get(answer, "role"), "cookie", get(answer, "cookie"), "host",
                          get(answer, "host"), "cpu_percent", percent, memory_key, get(answer, memory_key));
            if (text_is(memory_key, "max_rss_bytes")) /* the result's own list, and not a row's */
                middleware_record_end(process, get_text(answer, "role"), get(answer, "middleware"),
                                      get(node->findings->result, "middleware"), node->findings->warnings);
            else
                put(process, "drops", drops_between(before, answer, hosts_seen));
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
        tally_add_times(latency, get_text(get(answer, key), "latency_ns"));
        put(by_cookie, number_label(get_count(answer, "cookie"), UNIT_PLAIN).text, distribution_of(latency));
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
        const json_t *own = get(answer, key);
        if (has_role(answer, ROLE_HUB) && node->role->kind == ROLE_CONSUMER)
            total->counts[COUNT_LOST] += (uint64_t)growth(rows_counterpart(opening, answer), answer, "lost");
        if (has_role(answer, node->role->kind == ROLE_HUB ? ROLE_HUB : ROLE_PROVIDER)) {
            compression_stats.plain_bytes += (uint64_t)growth(rows_counterpart(opening, answer), answer, "plain_bytes");
            compression_stats.sent_bytes += (uint64_t)growth(rows_counterpart(opening, answer), answer, "sent_bytes");
        }
        if (!has_role(answer, node->role->kind))
            continue;
        figures_import(total, own);
        duration_ns = MAX(duration_ns, get_count(own, "duration_ns"));
        rate += get_number(own, "updates") * 1e9 / fmax(get_number(own, "duration_ns"), 1);
        consumers += get_count(answer, "connections");
    }
    json_t *row = json_pack("{ss ss sb sf}", "phase", phase, "reliability", "reliable", "complete", complete,
                            "update_rate", rate);
    put_count(row, "subscriber_count", consumers);
    put_count(row, "duration_ns", duration_ns);
    figures_describe(row, total, true);
    if (consumers > 1 && node->role->kind == ROLE_CONSUMER)
        put(row, "measured_one_way_ns", describe_by_cookie(closing, key));
    record_compression(row, compression_stats);
    put(row, "processes", describe_processes(node, opening, closing, "resident_bytes"));
    json_array_append_new(get(node->findings->result, "rows"), row);
    free(total);
    return row;
}

void rows_record_path(struct node *node, const json_t *answers)
{
    const json_t *worst = NULL, *answer;
    size_t i;
    json_array_foreach(answers, i, answer)
        if (get(answer, "verdict") && (!worst || get_count(answer, "verdict") > get_count(worst, "verdict")))
            worst = answer;
    /* Keep an earlier, worse verdict: after a failure, the process that gave it may no longer answer. */
    if (!worst || get_count(worst, "verdict") < node->recorded_verdict)
        return;
    node->recorded_verdict = (enum path_verdict)MIN(get_count(worst, "verdict"), PATH_CONTRADICTED);
    record_verdict(get(node->findings->result, "path"), node->recorded_verdict, get_text(worst, "evidence"));
}

json_t *rows_record_startup(struct node *node, const json_t *opening, const json_t *closing, bool complete)
{
    json_t *row = add_row(node, "startup", "startup", opening, closing, complete);
    double seconds = get_number(row, "duration_ns") / 1e9, received = get_number(row, "images");
    put(node->findings->result, "images",
        json_pack("{sO sO sf sf}", "requested", get(row, "requests"), "received", get(row, "images"), "seconds",
                  seconds, "rate", received / fmax(seconds, 1e-9)));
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
        if (!has_role(answer, ROLE_PROVIDER) || !get(before, "sent") || !get(answer, "sent"))
            continue;
        sent += growth(before, answer, "sent");
        offered += get_number(answer, "offered_rate");
        connections += get_number(answer, "connections");
        span_ns = fmax(span_ns, growth(before, answer, "clock_ns"));
        lag_ns = fmax(lag_ns, growth(before, answer, "lag_ns"));
        flat_out |= json_is_true(get(answer, "flat_out"));
    }
    double sending_ns = fmax(offered > 0 ? sent * 1e9 / offered + lag_ns : span_ns, 1);
    double growth_ns = span_ns > 0 ? fmax(get_number(row, "duration_ns") - span_ns, 0) : 0;
    put(row, "offered_rate", flat_out || span_ns == 0 ? json_null() : json_integer((json_int_t)offered));
    put_count(row, "provider_connections", (uint64_t)connections);
    put(row, "sent", span_ns > 0 ? json_integer((json_int_t)sent) : json_null());
    put(row, "send_rate", span_ns > 0 ? json_real(sent * 1e9 / sending_ns) : json_null());
    put(row, "achieved_rate", span_ns > 0 ? json_real(sent * 1e9 / (sending_ns + growth_ns)) : json_null());
    put_count(row, "backlog_growth_ns", (uint64_t)growth_ns);
}

/* Marks the row as not sustained for causes other than the updates: a missed rate of posts or generic messages, or a
 * rate that another consumer changed. */
static void judge_other_rates(struct node *node, json_t *row, const json_t *opening, const json_t *closing)
{
    static const char *const schedules[][2] = {{"post_lag_ns", "posting"}, {"generic_lag_ns", "generic message"}};
    const struct market_setup *setup = node->setup;
    double allowed_ns = fmax(get_number(row, "duration_ns") / 100, 20e6);
    char reason[96] = "";
    size_t i;
    const json_t *answer;
    json_array_foreach(closing, i, answer) {
        const json_t *before = rows_counterpart(opening, answer);
        for (size_t kind = 0; kind < COUNT_OF(schedules); kind++)
            if (growth(before, answer, schedules[kind][0]) > allowed_ns)
                TEXT_FORMAT(reason, "the %s rate was not reached", schedules[kind][1]);
        if (growth(before, answer, "schedules") != 0 && get(before, "sent") && get(answer, "sent")) {
            TEXT_COPY(reason, "another consumer changed the provider's rate");
            put(row, "offered_rate", json_null());
            put(row, "send_rate", json_null());
            put(row, "achieved_rate", json_null());
        }
        if (setup->common_items && setup->consumers * setup->threads > 1 && setup->common_items < setup->items.count &&
            get_number(row, "sent") > 0 && get_number(row, "sent") < get_number(answer, "open_items"))
            notes_add(node->findings->warnings,
                      "a steady state was too short to update every item once, so its fan-out may not be "
                      "the average; raise --steady-state-time or --update-rate");
    }
    if (!reason[0] || json_is_false(get(row, "complete")))
        return;
    if (!get(row, "trial"))
        notes_add(node->findings->warnings, "%s", reason);
    put(row, "sustained", json_false());
    put_text(row, "reason", reason);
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
            backlog_ns = MAX(backlog_ns, get_count(answer, "lag_ns") + get_count(answer, "queued_ns"));
    return backlog_ns;
}

/* A passing stall can coincide with one mark, so only a backlog that is there at both marks counts as standing. */
static void put_backlog(struct node *node, json_t *row, const json_t *opening, const json_t *closing, uint64_t idle_ns)
{
    if (!get_count(row, "offered_rate"))
        return;
    uint64_t tick_rate = node->setup->tick_rate, burst_ns = tick_rate ? SECOND / tick_rate : 0;
    uint64_t inherited_ns = backlog_at(opening), standing_ns = MIN(inherited_ns, backlog_at(closing));
    verdict_put_backlog(row, idle_ns + burst_ns, standing_ns - MIN(standing_ns, burst_ns));
    if (inherited_ns > burst_ns + MOST_BACKLOG_NS && !get(row, "trial"))
        notes_add(node->findings->warnings,
                  "a steady state began with a backlog of %s, which its latencies include; raise "
                  "--delay-steady-state-calc to let it drain, or lower the rate",
                  duration_label(inherited_ns).text);
}

bool rows_check_steady(const json_t *opening, const json_t *closing, struct error *error)
{
    double sent = 0, received = 0;
    bool offered = false;
    size_t i;
    const json_t *answer;
    json_array_foreach(closing, i, answer) {
        received += get_number(get(answer, "window"), "updates");
        if (!has_role(answer, ROLE_PROVIDER))
            continue;
        sent += growth(rows_counterpart(opening, answer), answer, "sent");
        offered |= get_count(answer, "offered_rate") > 0 || json_is_true(get(answer, "flat_out"));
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
        put_text(row, "trial", trial->kind);
    put_backlog(node, row, opening, closing, idle_ns);
    verdict_judge(row, &trial->bounds);
    if (json_is_integer(get(row, "offered_rate")) && get_count(row, "offered_rate") == 0)
        put_text(row, "reason", "no updates were offered");
    judge_other_rates(node, row, opening, closing);
    rows_record_path(node, closing);
    if (json_is_true(get(row, "sustained")) && text_is(get_text(row, "trial"), "confirming"))
        json_object_set(node->findings->result, "max_delivered_rate", get(row, "update_rate"));
    return row;
}

static void record_others(struct node *node, const json_t *answers, json_t *row)
{
    struct figures *upstream = allocate_scratch(sizeof *upstream);
    json_t *result = node->findings->result;
    size_t i, j;
    const json_t *answer, *warning;
    json_array_foreach(answers, i, answer) {
        json_array_foreach(get(answer, "warnings"), j, warning)
            notes_add(node->findings->warnings, "%s", json_is_string(warning) ? json_string_value(warning) : "");
        if (has_role(answer, ROLE_PROVIDER))
            figures_import(upstream, get(answer, "overall"));
    }
    for (uint64_t cookie = 1; cookie <= node->setup->consumers; cookie++) {
        json_array_foreach(answers, i, answer) {
            const json_t *own = get(answer, "overall");
            if (get_count(answer, "cookie") == cookie)
                json_array_append_new(get(result, "subscribers"),
                                      json_pack("{sI sb sO* sO* sO* sO* sO*}", "cookie", (json_int_t)cookie, "echo",
                                                false, "host", get(answer, "host"), "cpu", get(answer, "cpu"), "images",
                                                get(own, "images"), "received", get(own, "updates"), "lost",
                                                get(own, "lost")));
        }
    }
    if (node->role->kind == ROLE_CONSUMER)
        put(row, "upstream_generic_latency_ns", distribution_of(&upstream->delays[DELAY_GENERIC]));
    if (get_count(row, "other_clock") || upstream->counts[COUNT_OTHER_CLOCK])
        notes_add(node->findings->warnings,
                  "the provider and the consumer do not share a clock, so updates and generic messages were not timed; "
                  "run both on one host, or time round trips with --posting-rate and --posting-latency-rate");
    free(upstream);
}

bool rows_record_totals(struct node *node, const json_t *answers, struct error *error)
{
    json_t *result = node->findings->result, *path = get(result, "path");
    rows_record_path(node, answers);
    if (text_is(get_text(path, "verdict"), "contradicted")) {
        json_array_clear(get(result, "rows"));
        return evidence_fail(get_text(path, "transport"), get_text(path, "evidence"), error);
    }
    json_t *row = add_row(node, "overall", "overall", NULL, answers, !error_is_set(error));
    json_object_set(row, "intervals", node->intervals);
    json_object_set(result, "fields_decoded", get(row, "fields_decoded"));
    put(result, "processes", describe_processes(node, NULL, answers, "max_rss_bytes"));
    record_others(node, answers, row);
    if (get_count(row, "lost"))
        notes_add(node->findings->warnings,
                  "updates were lost although the QoS is reliable; check any --cyclone-config");
    return true;
}
