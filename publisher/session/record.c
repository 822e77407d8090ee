#include "publisher/session/record.h"

#include "base/os/host.h"

#include "base/os/drops.h"
#include "publisher/session/record_type.h"
#include "qos/describe.h"
#include "results/model/middleware.h"

#include <inttypes.h>
#include <math.h>

static const char *const verdicts[] = {"verified", "unverified", "contradicted"};

json_t *record_describe_qos(const struct link_config *link, const struct transport *transport)
{
    unsigned traits = transport->traits;
    char summary[512];
    if (!(traits & TAKES_QOS)) {
        TEXT_FORMAT(summary, "%s%s", reliability_names[link->reliable ? RELIABLE : BEST_EFFORT],
                    !link->reliable && (traits & NEVER_DROPS) ? ", though this transport drops nothing" : "");
        return json_pack("{ss}", FIELD_SUMMARY->key, summary);
    }
    qos_describe(&link->qos, summary, sizeof summary);
    json_t *described = qos_to_json(&link->qos);
    put_text(described, FIELD_SUMMARY, summary);
    return described;
}

void record_verdict(json_t *path, enum path_verdict verdict, const char *evidence)
{
    put(path, FIELD_VERIFIED, json_boolean(verdict == PATH_VERIFIED));
    put_text(path, FIELD_VERDICT, verdicts[verdict]);
    put_text(path, FIELD_EVIDENCE, evidence);
}

static void record_middleware(json_t *result, const struct link_spec *spec)
{
    middleware_record_link(result, spec_describe_middleware(spec),
                           reliability_names[spec->config.reliable ? RELIABLE : BEST_EFFORT], spec->config.max_size);
}

void record_link(json_t *result, const struct link_spec *spec)
{
    const struct transport *transport = spec_transport(spec);
    json_t *path = get(result, FIELD_PATH);
    union address group = spec_group(spec, &spec->self);
    put_text(get(result, FIELD_CONFIG), CONFIG_TRANSPORT, transport->name);
    put_text(path, FIELD_TRANSPORT, transport->name);
    put_text(path, FIELD_DESCRIPTION, transport->description);
    put(path, FIELD_BATCHED, json_boolean(spec->config.batch));
    put_text(get(result, FIELD_CONFIG), CONFIG_SECURE, protection_names[spec->config.protection]);
    put_text(get(result, FIELD_CONFIG), CONFIG_COMPRESSION_TYPE, compression_names[spec->config.compression]);
    if (spec->config.group[0])
        put_text(path, FIELD_GROUP, address_label(&group).text);
    put(result, FIELD_POLICIES, json_pack("[o]", record_describe_qos(&spec->config, transport)));
    put(result, FIELD_MIDDLEWARE, json_null());
    record_middleware(result, spec);
    put_text(get(result, FIELD_CONFIG), CONFIG_PRESET, preset_names[spec->middleware.preset]);
}

/* Before any peer is known. */
static struct link_spec first_link_of(const struct run_config *config)
{
    struct link_spec spec = run_config_spec(config, run_config_has(config, BEST_EFFORT) ? BEST_EFFORT : RELIABLE);
    spec_adapt(&spec);
    return spec;
}

json_t *record_describe_middleware(const struct run_config *config)
{
    struct link_spec spec = first_link_of(config);
    json_t *described = spec_describe_middleware(&spec);
    return described ? described : json_null();
}

void record_config(json_t *result, const struct run_config *config)
{
    json_t *path = get(result, FIELD_PATH), *host = get(result, FIELD_HOST), *qos = json_array();
    put_text(host, FIELD_INTERFACE, config->network.interface.name);
    put_text(host, FIELD_ADDRESS,
             address_label(interface_address(&config->network.interface, run_config_family(config))).text);
    put_text(path, FIELD_TRANSPORT, config->transport->name);
    put_text(path, FIELD_DESCRIPTION, config->transport->description);
    if (config->throughput)
        put(path, FIELD_BATCHED, json_boolean(first_link_of(config).config.batch));
    put(result, FIELD_MIDDLEWARE, record_describe_middleware(config));
    record_type(result, config);
    record_verdict(path, PATH_UNVERIFIED, "no sample was sent");
    for (enum reliability reliability = BEST_EFFORT; reliability <= RELIABLE; reliability++) {
        struct link_config link = run_config_link(config, reliability);
        if (run_config_has(config, reliability))
            json_array_append_new(qos, record_describe_qos(&link, config->transport));
    }
    put(result, FIELD_POLICIES, qos);
}

void record_members(json_t *result, const struct roster *roster)
{
    const char *wait = roster->config->wait == WAIT_SPIN ? "spin" : "block";
    uint32_t recorded = (uint32_t)json_array_size(get(result, FIELD_SUBSCRIBERS));
    for (uint32_t cookie = recorded + 1; cookie <= roster->config->subscribers; cookie++) {
        const ddsweep_Join *join = &roster->members[cookie].join;
        json_array_append_new(get(result, FIELD_SUBSCRIBERS),
                              json_pack("{si sb si si si si so so so}", FIELD_COOKIE->key, (int)cookie, FIELD_ECHO->key,
                                        false, FIELD_SENT->key, 0, FIELD_RECEIVED->key, 0, FIELD_LOST->key, 0,
                                        FIELD_ECHOED->key, 0, FIELD_HOST_NAME->key, json_text(join->host),
                                        FIELD_CPU->key, json_text(join->cpu_model), FIELD_WAIT->key,
                                        json_text(join->wait[0] ? join->wait : wait)));
        if (join->cpu_model[0] && !text_is(join->cpu_model, host_cpu_model().text) &&
            (!roster->config->throughput || !roster->members[cookie].shares_clock))
            notes_add(roster->warnings,
                      "the ends' hardware differs (the publisher: %s; %s: %s), and a derived one-way time assumes that "
                      "they are alike",
                      host_cpu_model().text, join->host, join->cpu_model);
        if (join->wait[0] && !text_is(join->wait, wait))
            notes_add(roster->warnings,
                      "give every end the same --wait, because the ends wait differently (the publisher: %s, "
                      "subscriber %u: %s), so the two legs of a round trip are not alike",
                      wait, cookie, join->wait);
    }
}

static void record_settings_of_ends(json_t *result, const struct session *session)
{
    const struct link_spec *spec = &session->connections[0].spec;
    json_t *ours = spec_describe_middleware(spec), *entry;
    if (!ours)
        return;
    if (!get(get(result, FIELD_PATH), FIELD_STEPS))
        put(result, FIELD_MIDDLEWARE, json_null()); /* the description so far was of a link without peers */
    record_middleware(result, spec);
    size_t i;
    json_array_foreach(get(result, FIELD_SUBSCRIBERS), i, entry) {
        uint64_t cookie = get_count(entry, FIELD_COOKIE);
        struct label who;
        TEXT_FORMAT(who.text, "subscriber %" PRIu64, cookie);
        if (session->spec.config.first_cookie <= cookie && cookie <= session->spec.config.last_cookie)
            middleware_record_end(entry, who.text,
                                  json_object_get(session->roster.members[cookie].supplement, "middleware"), ours,
                                  session->spec.warnings);
    }
    json_decref(ours);
}

void record_path(json_t *result, const struct session *session)
{
    record_settings_of_ends(result, session);
    json_t *path = get(result, FIELD_PATH);
    enum path_verdict verdict = session->evidence.verdict;
    bool first = !get(path, FIELD_STEPS);
    put_count(path, FIELD_STEPS, get_count(path, FIELD_STEPS) + 1);
    if (!first && verdict == PATH_VERIFIED && !json_is_true(get(path, FIELD_VERIFIED)))
        return;
    record_verdict(path, verdict, session->evidence.text);
    if (session->spec.config.zero_copy) /* the evidence covers the loans */
        put(path, FIELD_ZERO_COPY, json_boolean(verdict == PATH_VERIFIED));
    union address group = spec_group(&session->spec, &session->peers[0]);
    if (session->spec.config.group[0])
        put_text(path, FIELD_GROUP, address_label(&group).text);
    if (verdict == PATH_UNVERIFIED && !first)
        notes_add(session->spec.warnings, "the path is unverified; the result's path.evidence says why");
}

static json_t *find_cookie(json_t *list, uint64_t cookie)
{
    size_t i;
    json_t *entry;
    json_array_foreach(list, i, entry)
        if (get_count(entry, FIELD_COOKIE) == cookie)
            return entry;
    entry = json_pack("{sI}", FIELD_COOKIE->key, (json_int_t)cookie);
    json_array_append_new(list, entry);
    return entry;
}

static void add_disturbance(json_t *row, json_t *counts, const struct disturbance *disturbance,
                            const struct session *session)
{
    const struct link_config *link = &session->spec.config;
    add_count(counts, FIELD_VOLUNTARY_SWITCHES, disturbance->voluntary_switches);
    add_count(counts, FIELD_INVOLUNTARY_SWITCHES, disturbance->involuntary_switches);
    add_count(counts, FIELD_STEAL_NS, disturbance->steal_ns);
    /* The kernel counts a yield as involuntary, and senders, pollers and oversubscribed spinning threads yield on
     * purpose. */
    bool yields = link->streaming || session->loads || link->yield || session->spec.middleware.receive == RECEIVE_POLL;
    bool preempted = !yields && disturbance_was_preempted(disturbance);
    put(row, FIELD_PREEMPTED, json_boolean(preempted || json_is_true(get(row, FIELD_PREEMPTED))));
    put(row, FIELD_STOLEN, json_boolean(disturbance_was_stolen(disturbance) || json_is_true(get(row, FIELD_STOLEN))));
}

static struct disturbance disturbance_told(const ddsweep_Tally *tally, uint64_t elapsed_ns)
{
    uint64_t cpu_ns = (uint64_t)((double)elapsed_ns * fmin(tally->cpu_percent / 100, 1));
    return (struct disturbance){elapsed_ns, cpu_ns, tally->voluntary_switches, tally->involuntary_switches,
                                tally->steal_ns};
}

void record_compression(json_t *row, struct compression_stats compression_stats)
{
    if (compression_stats.sent_bytes == 0)
        return;
    add_count(row, FIELD_UNCOMPRESSED_BYTES, compression_stats.plain_bytes);
    add_count(row, FIELD_COMPRESSED_BYTES, compression_stats.sent_bytes);
    put(row, FIELD_COMPRESSION_RATIO,
        json_real(get_number(row, FIELD_UNCOMPRESSED_BYTES) / get_number(row, FIELD_COMPRESSED_BYTES)));
}

static void add_drops(json_t *counts, const json_t *drops)
{
    if (!json_is_object(drops))
        return;
    if (!get(counts, FIELD_DROPS))
        put(counts, FIELD_DROPS, json_object());
    drops_add(get(counts, FIELD_DROPS), drops);
}

void record_tallies(json_t *row, const struct session *session, uint64_t sent)
{
    const struct link_config *link = &session->spec.config;
    put(row, FIELD_LOADED, json_boolean(session->loads));
    record_compression(row, session->compression_stats);
    add_drops(row, session->drops);
    add_disturbance(row, row, &session->disturbance, session);
    if (!get(row, FIELD_SUBSCRIBERS))
        put(row, FIELD_SUBSCRIBERS, json_array());
    for (uint32_t cookie = link->first_cookie; cookie <= link->last_cookie; cookie++) {
        const ddsweep_Tally *tally = session_tally(session, cookie);
        if (!tally || tally->received > sent)
            continue;
        json_t *counts = find_cookie(get(row, FIELD_SUBSCRIBERS), cookie);
        add_count(counts, FIELD_SENT, sent);
        add_count(counts, FIELD_RECEIVED, tally->received);
        add_count(counts, FIELD_LOST, sent - tally->received);
        add_count(counts, FIELD_DUPLICATES, tally->duplicates);
        add_count(counts, FIELD_REORDERED, tally->reordered);
        add_count(counts, FIELD_LATE, tally->late);
        add_count(counts, FIELD_ECHOED, tally->echoed);
        add_drops(counts, json_object_get(session->roster.members[cookie].supplement, "drops"));
        if (text_is(session->roster.members[cookie].join.endpoint.ipv4, link->publisher.ipv4) &&
            link->publisher.ipv4[0])
            drops_keep_own(get(counts, FIELD_DROPS));
        struct disturbance disturbance = disturbance_told(tally, session->disturbance.elapsed_ns);
        add_disturbance(row, counts, &disturbance, session);
        if (link->reliable && tally->received < sent && !session->roster.config->skips_when_full &&
            !session->roster.config->flow.loss_ppm)
            notes_add(session->spec.warnings,
                      "subscriber %u lost samples although the QoS is reliable; keep-last "
                      "history and a lifespan both allow that",
                      cookie);
    }
}

void record_totals(json_t *result, const json_t *row)
{
    static const struct result_field *const fields[] = {FIELD_SENT,       FIELD_RECEIVED,  FIELD_LOST, FIELD_ECHOED,
                                                        FIELD_DUPLICATES, FIELD_REORDERED, FIELD_LATE};
    size_t i;
    const json_t *counts;
    json_array_foreach(get(row, FIELD_SUBSCRIBERS), i, counts)
        for (size_t field = 0; field < COUNT_OF(fields); field++)
            add_count(find_cookie(get(result, FIELD_SUBSCRIBERS), get_count(counts, FIELD_COOKIE)), fields[field],
                      get_count(counts, fields[field]));
    if (get_count(row, FIELD_ECHOER_COOKIE))
        put(find_cookie(get(result, FIELD_SUBSCRIBERS), get_count(row, FIELD_ECHOER_COOKIE)), FIELD_ECHO, json_true());
}

void record_disturbed_rows(const json_t *result, struct notes *warnings)
{
    size_t i;
    bool preempted = false, stolen = false;
    const json_t *row;
    json_array_foreach(get(result, FIELD_ROWS), i, row) {
        preempted |= json_is_true(get(row, FIELD_PREEMPTED));
        stolen |= json_is_true(get(row, FIELD_STOLEN));
    }
    if (preempted)
        notes_add(warnings, "give each process an idle core with --cpus, and see `ddsweep doctor`, because the host "
                            "disturbed the run: a process was often preempted, which lengthens the tail");
    if (stolen)
        notes_add(warnings,
                  "measure on dedicated cores, because the host disturbed the run: its hypervisor stole over 1 "
                  "%% of the time, which lengthens the tail");
}

/* Compares echoers by the geometric mean of their medians, so that every size has the same weight. */
void record_slowest_echoer(json_t *result)
{
    double logs[MAX_SUBSCRIBERS + 1] = {0}, counts[MAX_SUBSCRIBERS + 1] = {0}, slowest = 0;
    size_t i;
    const json_t *row;
    json_array_foreach(get(result, FIELD_ROWS), i, row) {
        if (get_count(row, FIELD_SUBSCRIBER_COUNT) != json_array_size(get(result, FIELD_SUBSCRIBERS)))
            continue;
        logs[get_count(row, FIELD_ECHOER_COOKIE)] += log(fmax(get_number(get(row, FIELD_ROUND_TRIP_NS), FIELD_P50), 1));
        counts[get_count(row, FIELD_ECHOER_COOKIE)]++;
    }
    for (uint32_t cookie = 1; cookie <= MAX_SUBSCRIBERS; cookie++) {
        if (counts[cookie] > 0 && logs[cookie] / counts[cookie] > slowest) {
            slowest = logs[cookie] / counts[cookie];
            put_count(result, FIELD_SLOWEST_ECHOER, cookie);
        }
    }
}
