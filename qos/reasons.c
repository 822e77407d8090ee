#include "qos/reasons.h"

#include "qos/qos.h"

#include <fnmatch.h>

struct reason {
    const char *name, *why;
};

#define DISCOVERY_ONLY "it travels only in discovery, and not with the samples"
#define FOR_FAST_DDS "; Fast DDS takes it from --fastdds-config"
#define PUBLISH_MODE "Cyclone DDS sends from the thread that writes" FOR_FAST_DDS
#define ALLOCATION "Cyclone DDS allocates as it goes" FOR_FAST_DDS

/* By their names in DDS-XML and in Fast DDS. */
static const struct reason known_policies[] = {
    {"partition", "ddsweep's topics are in the default partition"},
    {"presentation", "ddsweep writes and takes one sample at a time"},
    {"time_based_filter", "ddsweep accounts for every sample, so its readers filter none"},
    {"timeBasedFilter", "ddsweep accounts for every sample, so its readers filter none"},
    {"durability_service", "it serves readers that join late, and ours join before the first sample"},
    {"durabilityService", "it serves readers that join late, and ours join before the first sample"},
    {"*_data_lifecycle", "ddsweep never unregisters or disposes an instance"},
    {"user_data", DISCOVERY_ONLY},
    {"topic_data", DISCOVERY_ONLY},
    {"group_data", DISCOVERY_ONLY},
    {"userData", DISCOVERY_ONLY},
    {"topicData", DISCOVERY_ONLY},
    {"groupData", DISCOVERY_ONLY},
    {"publication_name", DISCOVERY_ONLY},
    {"subscription_name", DISCOVERY_ONLY},
    {"representation", "ddsweep's samples have a type and an encoding of their own"},
    {"type_consistency", "ddsweep's samples have a type and an encoding of their own"},
    {"batch", "it is Connext's own; in `throughput`, Cyclone DDS batches unless --direct-write is given"},
    {"protocol", "it is Connext's own; Cyclone DDS takes its protocol settings from --cyclone-config"},
    {"times", "it is Fast DDS's own, which takes it from --fastdds-config; Cyclone DDS has --cyclone-config"},
    {"publish_mode", PUBLISH_MODE},
    {"publishMode", PUBLISH_MODE},
    {"data_sharing", "it is Fast DDS's own; --transport shmem measures shared memory"},
    {"multicast", "--transport multicast and --mcast-rcv-addr choose that"},
    {"*LocatorList", "--transport, --nic and --peer choose the addresses"},
    {0},
};

static const struct reason known_fields[] = {
    {"max_blocking_time", "ddsweep never blocks in a write; it counts and retries"},
    {"initial_*", ALLOCATION},
    {"allocated_samples", ALLOCATION},
    {"extra_samples", ALLOCATION},
    {"announcement_period", "Cyclone DDS derives it from the lease duration" FOR_FAST_DDS},
    {0},
};

/* `meant` is a name of the standard's that is spelt nearly the same, or NULL. */
static struct xml_text explain(const struct reason *known, const char *name, const char *meant, const char *noun)
{
    struct xml_text why;
    while (known->name && fnmatch(known->name, name, 0) != 0)
        known++;
    if (known->name)
        TEXT_COPY(why.text, known->why);
    else if (meant)
        TEXT_FORMAT(why.text, "DDS has no such %s; did you mean <%s>?", noun, meant);
    else
        TEXT_FORMAT(why.text, "it is no standard %s, and a QoS profile gives ddsweep only those", noun);
    return why;
}

static bool is_misspelt(const char *name, const char *standard, enum qos_dialect dialect)
{
    return dialect == DIALECT_DDS_XML && text_distance(name, standard) <= 2;
}

struct xml_text qos_reason_for_policy(const char *name, enum qos_dialect dialect)
{
    const char *meant = NULL;
    for (const struct policy *policy = qos_policies; policy->element; policy++)
        if (is_misspelt(name, policy->element, dialect))
            meant = policy->element;
    return explain(known_policies, name, meant, "policy");
}

struct xml_text qos_reason_for_field(const char *policy_name, const char *name, enum qos_dialect dialect)
{
    const char *meant = NULL;
    for (const struct policy *policy = qos_policies; policy->element; policy++)
        if (text_is(policy_name, policy->element) && is_misspelt(name, policy->field, dialect))
            meant = policy->field;
    return explain(known_fields, name, meant, "setting");
}
