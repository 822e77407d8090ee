#include "qos/describe.h"

static json_t *describe(const struct policies *policies, bool for_writer)
{
    json_t *described = json_object();
    for (const struct policy *policy = qos_policies; policy->element; policy++) {
        int64_t value = policy_get(policy, policies);
        if (value == QOS_UNSET || (!for_writer && policy->match == MATCH_WRITER_ONLY))
            continue;
        if (!json_object_get(described, policy->element))
            json_object_set_new(described, policy->element, json_object());
        bool named = policy->type == POLICY_KIND || value == QOS_INFINITE;
        json_object_set_new(json_object_get(described, policy->element), policy->field,
                            named ? json_string(policy_label(policy, value).text) : json_integer(value));
    }
    return described;
}

json_t *qos_to_json(const struct qos *qos)
{
    return json_pack("{so so}", "writer", describe(&qos->writer, true), "reader", describe(&qos->reader, false));
}
