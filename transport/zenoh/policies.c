#include "transport/zenoh/policies.h"

#include "qos/qos.h"
#include "transport/zenoh/runtime.h"

/* A closed loop has one sample under way, so no history would ever replace it. In shared memory the history's depth is
 * the number of buffers, and a sample that has one is never dropped. */
bool policies_drop(const struct link_spec *spec)
{
    bool streams = spec->config.streaming || spec->load;
    return spec->config.qos.writer.history == QOS_KEEP_LAST && streams && !policies_share_memory(spec);
}

/* Each express sample takes a whole batch, so a few fences that arrive together would fill the queue with echoes. On
 * shared threads it must never fill, and there a lone sample leaves at once anyway. */
bool policies_express(const struct link_spec *spec)
{
    if (runtime_is_shared(spec))
        return false;
    return spec->middleware.preset == PRESET_TUNED || (spec->config.connections && !spec->config.batch);
}

static bool check_policy(const struct policy *policy, const struct policies *policies, struct error *error)
{
    int64_t value = policy_get(policy, policies);
    if (value == policy->standard || text_is(policy->element, "reliability") || text_is(policy->element, "history"))
        return true;
    return refuse(error,
                  "Zenoh has no counterpart for the QoS policy %s (%s %s)\n"
                  "  only reliability and history carry over; leave the rest at their defaults, or use a DDS",
                  policy->element, policy->field, policy_label(policy, value).text);
}

bool policies_check(const struct link_spec *spec, struct error *error)
{
    const struct link_config *config = &spec->config;
    if (config->wait == WAIT_SPIN)
        return refuse(error, "Zenoh cannot spin: its threads sleep in its own runtime, and no setting makes them poll\n"
                             "  give --wait block");
    if (config->instances)
        return refuse(error, "--instances: Zenoh has no keyed types\n  --topics gives it several key expressions");
    if (!policies_use_tcp(spec) && (config->send_buffer || config->receive_buffer))
        return refuse(error, "Zenoh has no setting for the buffers of a UDP socket\n"
                             "  leave out --send-buf-size and --recv-buf-size, and set net.core.wmem_default and "
                             "net.core.rmem_default");
    for (const struct policy *policy = qos_policies; policy->element; policy++)
        if (!check_policy(policy, &config->qos.writer, error) || !check_policy(policy, &config->qos.reader, error))
            return false;
    return true;
}

/* Zenoh batches a stream unless it is told not to, under either preset. The subscribers follow the publisher. */
void policies_adapt(struct link_spec *spec)
{
    if (spec_is_publisher(spec))
        spec->config.batch = spec->config.connections && spec->config.streaming && !spec->middleware.direct_write;
}
