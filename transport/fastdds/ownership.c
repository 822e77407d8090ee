#include "transport/fastdds/ownership.h"

#include "base/text.h"

#include <fnmatch.h>

#define ADDRESSES "--transport, --nic and --peer choose the addresses"
#define DISCOVERY "ddsweep's ends find each other by unicast, as initial peers"
#define DISCOVERY_CONFIG "participant/rtps/builtin/discovery_config/"

static const struct {
    const char *pattern, *why;
} owned[] = {
    {"participant/domainId", "--domain-id chooses the domain"},
    {"*/*LocatorList", ADDRESSES},
    {"*/*external_unicast_locators", ADDRESSES},
    {"*/ignore_non_matching_locators", ADDRESSES},
    {"*/interfaceWhiteList", "--nic chooses the interface"},
    {"UDPv?/interfaces", "--nic chooses the interface"},
    {"*/netmask_filter", "--nic chooses the interface"},
    {"UDPv?/output_port", "--domain-id and --port choose the ports"},
    {"participant/rtps/port", "--domain-id and --port choose the ports"},
    {"participant/rtps/builtin/mutation_tries", "--domain-id and --port choose the ports"},
    {"participant/rtps/participantID", "each end needs an identity of its own"},
    {"participant/rtps/prefix", "each end needs an identity of its own"},
    {"data_*/entityID", "each writer and reader needs an identity of its own"},
    {"data_*/userDefinedID", "each writer and reader needs an identity of its own"},
    {"participant/rtps/useBuiltinTransports", "--transport chooses the one transport"},
    {"participant/rtps/builtinTransports", "--transport chooses the one transport"},
    {"participant/rtps/builtin/initialPeersList", DISCOVERY},
    {DISCOVERY_CONFIG "discoveryProtocol", DISCOVERY},
    {DISCOVERY_CONFIG "discoveryServersList", DISCOVERY},
    {DISCOVERY_CONFIG "initialAnnouncements", DISCOVERY},
    {DISCOVERY_CONFIG "ignoreParticipantFlags", DISCOVERY},
    {DISCOVERY_CONFIG "*EDP", DISCOVERY},
    {DISCOVERY_CONFIG "static*", DISCOVERY},
    {"data_*/qos/data_sharing", "--zero-copy chooses data sharing"},
    {"data_*/qos/partition", "ddsweep's topics are in the default partition"},
    {"data_*/qos/reliability/max_blocking_time", "ddsweep never blocks in a write; it counts and retries"},
    {"data_*/topic/name", "ddsweep has topics and types of its own"},
    {"data_*/topic/dataType", "ddsweep has topics and types of its own"},
    {"data_*/topic/kind", "ddsweep has topics and types of its own"},
};

static bool matches(const char *pattern, const char *path)
{
    return fnmatch(pattern, path, 0) == 0;
}

const char *ownership_of(const char *path)
{
    for (size_t i = 0; i < COUNT_OF(owned); i++)
        if (matches(owned[i].pattern, path))
            return owned[i].why;
    return NULL;
}

bool ownership_is_unlisted(const char *path)
{
    static const char *const patterns[] = {"*/transport_id",
                                           "participant/rtps/userTransports",
                                           "UDPv?/type",
                                           "SHM/type",
                                           "data_*/topic/historyQos/*",
                                           "data_*/topic/resourceLimitsQos/max_*",
                                           "data_*/qos/reliability/*",
                                           "data_*/qos/durability/*",
                                           "data_*/qos/deadline/*",
                                           "data_*/qos/latencyBudget/*",
                                           "data_*/qos/lifespan/*",
                                           "data_*/qos/liveliness/kind",
                                           "data_*/qos/liveliness/lease_duration/*",
                                           "data_*/qos/ownership*"};
    for (size_t i = 0; i < COUNT_OF(patterns); i++)
        if (matches(patterns[i], path))
            return true;
    return false;
}

bool ownership_is_secret(const char *path)
{
    return matches("*/propertiesPolicy/*/value", path);
}
