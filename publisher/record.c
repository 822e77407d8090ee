#include "publisher/record.h"

#include "qos/describe.h"

static const char *const verdicts[] = {"verified", "unverified", "contradicted"};

static json_t *describe_qos(const struct plan *plan, enum reliability reliability)
{
    ddsweep_Link link = plan_link(plan, reliability);
    char summary[512];
    qos_describe(&link.qos, summary, sizeof summary);
    json_t *described = qos_to_json(&link.qos);
    put_text(described, "summary", summary);
    return described;
}

void record_plan(json_t *result, const struct plan *plan)
{
    json_t *path = get(result, "path"), *host = get(result, "host"), *qos = json_array();
    put_text(host, "interface", plan->place.interface.name);
    put_text(host, "address", address_label(interface_address(&plan->place.interface, plan_family(plan))).text);
    put_text(path, "transport", plan->transport->name);
    put_text(path, "description", plan->transport->description);
    put(path, "verified", json_false());
    put_text(path, "verdict", verdicts[ddsweep_PATH_UNVERIFIED]);
    put_text(path, "evidence", "no sample was sent");
    for (enum reliability reliability = BEST_EFFORT; reliability <= RELIABLE; reliability++)
        if (plan_runs(plan, reliability))
            json_array_append_new(qos, describe_qos(plan, reliability));
    put(result, "qos", qos);
}

void record_members(json_t *result, const struct roster *roster)
{
    const char *wait = roster->plan->spin ? "spin" : "block";
    for (uint32_t cookie = 1; cookie <= roster->plan->subscribers; cookie++) {
        const ddsweep_Join *join = &roster->members[cookie].join;
        json_array_append_new(get(result, "subscribers"),
                              json_pack("{si sb si si si si so so so}", "cookie", (int)cookie, "echo", join->echo,
                                        "sent", 0, "received", 0, "lost", 0, "echoed", 0, "host", json_text(join->host),
                                        "cpu", json_text(join->cpu_model), "wait",
                                        json_text(join->wait[0] ? join->wait : wait)));
        if (join->wait[0] && !text_is(join->wait, wait))
            notes_add(roster->warnings,
                      "the ends wait differently (the publisher: %s, subscriber %u: %s), so the two "
                      "legs of a round trip are not alike",
                      wait, cookie, join->wait);
    }
}

void record_path(json_t *result, const struct session *session)
{
    json_t *path = get(result, "path");
    ddsweep_Verdict verdict = session->evidence.verdict;
    bool first = !get(path, "steps");
    put_count(path, "steps", get_count(path, "steps") + 1);
    if (!first && verdict == ddsweep_PATH_VERIFIED && !json_is_true(get(path, "verified")))
        return;
    put(path, "verified", json_boolean(verdict == ddsweep_PATH_VERIFIED));
    put_text(path, "verdict", verdicts[verdict]);
    put_text(path, "evidence", session->evidence.text);
    union address group = spec_group(&session->spec, &session->peers[0]);
    if (session->spec.plan.group[0])
        put_text(path, "group", address_label(&group).text);
    if (verdict == ddsweep_PATH_UNVERIFIED && !first)
        notes_add(session->spec.warnings, "the path is unverified; the result's path.evidence says why");
}

static void add_to(json_t *totals, const json_t *part)
{
    static const char *const counts[] = {"sent", "received", "lost", "echoed", "duplicates", "reordered", "late"};
    for (size_t i = 0; i < COUNT_OF(counts); i++)
        put_count(totals, counts[i], get_count(totals, counts[i]) + get_count(part, counts[i]));
}

void record_tallies(json_t *result, json_t *row, const struct session *session, uint64_t sent)
{
    const ddsweep_Link *link = &session->spec.plan;
    json_t *tallies = json_array();
    put(row, "subscribers", tallies);
    for (uint32_t cookie = link->first_cookie; cookie <= link->last_cookie; cookie++) {
        const ddsweep_Tally *tally = session_tally(session, cookie);
        if (!tally || tally->received > sent)
            continue;
        json_t *counts = json_object();
        put_count(counts, "cookie", cookie);
        put_count(counts, "sent", sent);
        put_count(counts, "received", tally->received);
        put_count(counts, "lost", sent - tally->received);
        put_count(counts, "duplicates", tally->duplicates);
        put_count(counts, "reordered", tally->reordered);
        put_count(counts, "late", tally->late);
        put_count(counts, "echoed", tally->echoed);
        json_array_append_new(tallies, counts);
        if (result)
            add_to(json_array_get(get(result, "subscribers"), cookie - 1), counts);
        if (link->reliable && tally->received < sent)
            notes_add(session->spec.warnings,
                      "subscriber %u lost samples although the QoS is reliable; keep-last "
                      "history and a lifespan both allow that",
                      cookie);
    }
}
