#include "qos/qos.h"

#include "base/number.h"

#include <stddef.h>

#define AT(field) offsetof(struct policies, field)

/* clang-format off */
const struct policy qos_policies[] = {
    {"reliability", "kind", AT(reliability), POLICY_KIND, MATCH_AT_LEAST, QOS_BEST_EFFORT,
        {"best-effort", "reliable"}},
    {"history", "kind", AT(history), POLICY_KIND, MATCH_ANY, QOS_KEEP_LAST, {"keep-last", "keep-all"}},
    {"history", "depth", AT(depth), POLICY_LENGTH, MATCH_ANY, 1, {0}},
    {"resource_limits", "max_samples", AT(max_samples), POLICY_LENGTH, MATCH_ANY, QOS_INFINITE, {0}},
    {"resource_limits", "max_instances", AT(max_instances), POLICY_LENGTH, MATCH_ANY, QOS_INFINITE, {0}},
    {"resource_limits", "max_samples_per_instance", AT(max_samples_per_instance), POLICY_LENGTH, MATCH_ANY,
        QOS_INFINITE, {0}},
    {"durability", "kind", AT(durability), POLICY_KIND, MATCH_AT_LEAST, QOS_VOLATILE,
        {"volatile", "transient-local", "transient", "persistent"}},
    {"deadline", "period", AT(deadline), POLICY_DURATION, MATCH_AT_MOST, QOS_INFINITE, {0}},
    {"latency_budget", "duration", AT(latency_budget), POLICY_DURATION, MATCH_AT_MOST, 0, {0}},
    {"liveliness", "kind", AT(liveliness), POLICY_KIND, MATCH_AT_LEAST, QOS_AUTOMATIC,
        {"automatic", "manual-by-participant", "manual-by-topic"}},
    {"liveliness", "lease_duration", AT(lease_duration), POLICY_DURATION, MATCH_AT_MOST, QOS_INFINITE, {0}},
    {"lifespan", "duration", AT(lifespan), POLICY_DURATION, MATCH_WRITER_ONLY, QOS_INFINITE, {0}},
    {"destination_order", "kind", AT(destination_order), POLICY_KIND, MATCH_AT_LEAST, 0,
        {"by-reception-timestamp", "by-source-timestamp"}},
    {"ownership", "kind", AT(ownership), POLICY_KIND, MATCH_EQUAL, 0, {"shared", "exclusive"}},
    {"ownership_strength", "value", AT(ownership_strength), POLICY_NUMBER, MATCH_WRITER_ONLY, 0, {0}},
    {"transport_priority", "value", AT(transport_priority), POLICY_NUMBER, MATCH_WRITER_ONLY, 0, {0}},
    {0},
};
/* clang-format on */

int64_t policy_get(const struct policy *policy, const struct policies *policies)
{
    return *(const int64_t *)((const char *)policies + policy->offset);
}

void policy_set(const struct policy *policy, struct policies *policies, int64_t value)
{
    *(int64_t *)((char *)policies + policy->offset) = value;
}

struct label policy_label(const struct policy *policy, int64_t value)
{
    struct label label;
    if (policy->type == POLICY_KIND && value >= 0 && value < (int64_t)COUNT_OF(policy->kinds) && policy->kinds[value])
        TEXT_COPY(label.text, policy->kinds[value]);
    else if (value == QOS_INFINITE)
        TEXT_COPY(label.text, policy->type == POLICY_DURATION ? "infinite" : "unlimited");
    else
        label = number_label((uint64_t)value, policy->type == POLICY_DURATION ? UNIT_DURATION : UNIT_PLAIN);
    return label;
}

struct qos qos_unset(void)
{
    struct qos qos;
    for (const struct policy *policy = qos_policies; policy->element; policy++) {
        policy_set(policy, &qos.writer, QOS_UNSET);
        policy_set(policy, &qos.reader, QOS_UNSET);
    }
    return qos;
}

static void fill_with_standard(struct policies *policies)
{
    for (const struct policy *policy = qos_policies; policy->element; policy++)
        if (policy_get(policy, policies) == QOS_UNSET)
            policy_set(policy, policies, policy->standard);
}

struct qos qos_with_dds_defaults(const struct qos *stated)
{
    struct qos qos = *stated;
    /* This is the one default in which a writer differs from a reader. */
    if (qos.writer.reliability == QOS_UNSET)
        qos.writer.reliability = QOS_RELIABLE;
    fill_with_standard(&qos.writer);
    fill_with_standard(&qos.reader);
    return qos;
}

static void complete(struct policies *policies, bool reliable, uint32_t shared_memory_depth)
{
    if (policies->reliability == QOS_UNSET)
        policies->reliability = reliable ? QOS_RELIABLE : QOS_BEST_EFFORT;
    if (policies->history == QOS_UNSET && policies->depth == QOS_UNSET) {
        policies->history = reliable && !shared_memory_depth ? QOS_KEEP_ALL : QOS_KEEP_LAST;
        int64_t limit = policies->max_samples_per_instance;
        if (shared_memory_depth)
            policies->depth = limit != QOS_UNSET && limit < shared_memory_depth ? limit : shared_memory_depth;
    }
    fill_with_standard(policies);
}

struct qos qos_complete(const struct qos *stated, bool reliable, uint32_t shared_memory_depth)
{
    struct qos qos = *stated;
    complete(&qos.writer, reliable, shared_memory_depth);
    complete(&qos.reader, reliable, shared_memory_depth);
    return qos;
}

static bool check_limits(const struct policies *policies, const char *side, struct error *error)
{
    int64_t per_instance = policies->max_samples_per_instance;
    if (policies->history == QOS_KEEP_LAST && policies->depth > INT32_MAX)
        return refuse(error, "the %s's history depth is unlimited\n  give a number, or use keep-all", side);
    if (policies->history == QOS_KEEP_LAST && policies->depth > per_instance)
        return refuse(error, "the %s's history depth exceeds its max_samples_per_instance\n  lower the depth", side);
    if (per_instance != QOS_INFINITE && per_instance > policies->max_samples)
        return refuse(error, "the %s's max_samples_per_instance exceeds its max_samples\n  raise max_samples", side);
    return true;
}

bool qos_check(const struct qos *complete, struct error *error)
{
    for (const struct policy *policy = qos_policies; policy->element; policy++) {
        int64_t offered = policy_get(policy, &complete->writer), requested = policy_get(policy, &complete->reader);
        if ((policy->match == MATCH_AT_LEAST && offered < requested) ||
            (policy->match == MATCH_AT_MOST && offered > requested) ||
            (policy->match == MATCH_EQUAL && offered != requested))
            return refuse(error,
                          "the writer's %s %s (%s) does not satisfy the reader's (%s), so they would never match\n"
                          "  give the writer and the reader the same %s",
                          policy->element, policy->field, policy_label(policy, offered).text,
                          policy_label(policy, requested).text, policy->element);
    }
    return check_limits(&complete->writer, "writer", error) && check_limits(&complete->reader, "reader", error);
}

static bool refuse_fallback(const char *problem, const char *cure, struct error *error)
{
    return refuse(error,
                  "%s would turn shared memory off: Cyclone DDS would send over UDP instead\n"
                  "  use %s, or another --transport",
                  problem, cure);
}

static bool check_shared_memory(const struct policies *policies, struct error *error)
{
    if (policies->history == QOS_KEEP_ALL)
        return refuse_fallback("keep-all history", "keep-last history, such as --history 256", error);
    if (policies->durability > QOS_TRANSIENT_LOCAL)
        return refuse_fallback("transient or persistent durability", "volatile or transient-local durability", error);
    if (policies->liveliness != QOS_AUTOMATIC)
        return refuse_fallback("manual liveliness", "automatic liveliness", error);
    if (policies->deadline != QOS_INFINITE)
        return refuse_fallback("a deadline", "a profile without a deadline", error);
    return true;
}

bool qos_check_shared_memory(const struct qos *complete, struct error *error)
{
    return check_shared_memory(&complete->writer, error) && check_shared_memory(&complete->reader, error);
}

static bool check_agreement(const struct policies *stated, const struct policies *link, struct error *error)
{
    for (const struct policy *policy = qos_policies; policy->element; policy++) {
        int64_t ours = policy_get(policy, stated), theirs = policy_get(policy, link);
        if (ours != QOS_UNSET && ours != theirs)
            return fail(error,
                        "the ends disagree on %s %s: the publisher uses %s, the subscriber states %s\n"
                        "  give both the same QoS, or give it to the publisher alone",
                        policy->element, policy->field, policy_label(policy, theirs).text,
                        policy_label(policy, ours).text);
    }
    return true;
}

bool qos_check_agreement(const struct qos *stated, const struct qos *link, struct error *error)
{
    return check_agreement(&stated->writer, &link->writer, error) &&
           check_agreement(&stated->reader, &link->reader, error);
}

static struct label history_label(const struct policies *policies)
{
    struct label label = {"keep-all"};
    if (policies->history == QOS_KEEP_LAST)
        TEXT_FORMAT(label.text, "keep-last %lld", (long long)policies->depth);
    return label;
}

static void describe_pair(struct label writer, struct label reader, char *text, size_t capacity)
{
    text_append(text, capacity, "%s", writer.text);
    if (!text_is(writer.text, reader.text))
        text_append(text, capacity, " (reader: %s)", reader.text);
}

void qos_describe(const struct qos *complete, char *text, size_t capacity)
{
    const struct policy *reliability = &qos_policies[0];
    text_format(text, capacity, "%s", policy_label(reliability, complete->reader.reliability).text);
    if (complete->writer.reliability != complete->reader.reliability)
        text_append(text, capacity, " (writer: %s)", policy_label(reliability, complete->writer.reliability).text);
    text_append(text, capacity, ", ");
    describe_pair(history_label(&complete->writer), history_label(&complete->reader), text, capacity);
    for (const struct policy *policy = qos_policies; policy->element; policy++) {
        int64_t writer = policy_get(policy, &complete->writer);
        int64_t reader = policy->match == MATCH_WRITER_ONLY ? writer : policy_get(policy, &complete->reader);
        if (policy->offset <= AT(depth) || (writer == policy->standard && reader == policy->standard))
            continue;
        text_append(text, capacity, ", %s ", strchr(policy->field, '_') ? policy->field : policy->element);
        describe_pair(policy_label(policy, writer), policy_label(policy, reader), text, capacity);
    }
}
