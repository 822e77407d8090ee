#include "qos/builtin.h"

#include "base/os/clock.h"

#include <fnmatch.h>

/* The standard policies that a built-in profile sets. */
enum trait {
    RESETS = 1 << 0, /* it descends from Connext's baseline, which states the default of every policy */
    RELIABLE = 1 << 1,
    BEST_EFFORT = 1 << 2,
    KEEP_ALL = 1 << 3,
    VOLATILE = 1 << 4,
    TRANSIENT_LOCAL = 1 << 5,
    TRANSIENT = 1 << 6,
    PERSISTENT = 1 << 7,
    MANUAL_LIVELINESS = 1 << 8,
    NO_SAMPLE_LIMIT = 1 << 9,
    STRICT = RESETS | RELIABLE | KEEP_ALL,
};

/* A number that is 0 is not set. Pairs are by enum qos_side. */
struct builtin {
    const char *name;
    unsigned traits;
    int64_t depth;     /* of keep-last history */
    const char *other; /* what else it sets, which only Connext has */
    int64_t reader_max_samples;
    int64_t deadline_s[2], lease_s[2], lifespan_s;
};

#define PROTOCOL "reliability protocol tuning"
#define FLOW "flow controller and " PROTOCOL

/* The values are those that Connext 7.7 reports. The first name that matches counts. */
/* clang-format off */
static const struct builtin connext_profiles[] = {
    {"Baseline", RESETS},
    {"Baseline.*", RESETS},
    {"Generic.Common", RESETS},
    {"Generic.ConnextMicroCompatibility.2.4.3", RESETS | MANUAL_LIVELINESS, 0, "discovery settings"},
    {"Generic.ConnextMicroCompatibility", RESETS, 0, "discovery settings"},
    {"Generic.ConnextMicroCompatibility.2.4.9", RESETS, 0, "discovery settings"},
    {"Generic.OtherDDSVendorCompatibility", RESETS, 0, "discovery settings"},
    {"Generic.510TransportCompatibility", RESETS, 0, "transport settings"},
    {"Generic.Monitoring.Common", RESETS, 0, "monitoring"},
    {"Generic.Security", RESETS, 0, "security plug-ins"},
    {"Generic.BestEffort", RESETS | BEST_EFFORT, 100},
    {"Generic.StrictReliable", STRICT, 0, PROTOCOL, 256},
    {"Generic.StrictReliable.HighThroughput", STRICT, 0, "batching and " PROTOCOL, 256},
    {"Generic.StrictReliable.LowLatency", STRICT, 0, PROTOCOL, 256},
    {"Generic.StrictReliable.LargeData", STRICT, 0, PROTOCOL, 20},
    {"Generic.StrictReliable.LargeData.FastFlow", STRICT, 0, FLOW, 20},
    {"Generic.StrictReliable.LargeData.MediumFlow", STRICT, 0, FLOW, 20},
    {"Generic.StrictReliable.LargeData.SlowFlow", STRICT, 0, FLOW, 20},
    {"Generic.Participant.LargeData", STRICT, 0, PROTOCOL, 256},
    {"Generic.Participant.LargeData.Monitoring", STRICT, 0, "monitoring and " PROTOCOL, 256},
    {"Generic.AutoTuning", STRICT, 0, "batching, throttling and " PROTOCOL, 256},
    {"Generic.KeepLastReliable", RESETS | RELIABLE, 1, PROTOCOL},
    {"Generic.KeepLastReliable.LargeData", RESETS | RELIABLE, 1, PROTOCOL},
    {"Generic.KeepLastReliable.LargeData.FastFlow", RESETS | RELIABLE, 1, FLOW},
    {"Generic.KeepLastReliable.LargeData.MediumFlow", RESETS | RELIABLE, 1, FLOW},
    {"Generic.KeepLastReliable.LargeData.SlowFlow", RESETS | RELIABLE, 1, FLOW},
    {"Generic.KeepLastReliable.TransientLocal", RESETS | RELIABLE | TRANSIENT_LOCAL, 1, PROTOCOL},
    {"Generic.KeepLastReliable.Transient", RESETS | RELIABLE | TRANSIENT, 1, PROTOCOL},
    {"Generic.KeepLastReliable.Persistent", RESETS | RELIABLE | PERSISTENT, 1, PROTOCOL},
    {"Generic.MinimalMemoryFootprint", RELIABLE | KEEP_ALL, 0, "memory settings"},
    {"Generic.Monitoring2", RELIABLE | KEEP_ALL, 0, "monitoring and " PROTOCOL, 256},
    {"Generic.Monitoring2.WAN", RELIABLE | KEEP_ALL, 0, "monitoring and " PROTOCOL, 256},
    {"Pattern.RPC", RELIABLE | KEEP_ALL, 0, PROTOCOL},
    {"Pattern.PeriodicData", RESETS | BEST_EFFORT, 100, .deadline_s = {4, 10}},
    {"Pattern.Streaming", RESETS | BEST_EFFORT, 100, .deadline_s = {4, 10}},
    {"Pattern.ReliableStreaming", RESETS | RELIABLE, 100, PROTOCOL},
    {"Pattern.Event", STRICT, 0, PROTOCOL, 256, .lease_s = {4, 10}},
    {"Pattern.AlarmEvent", STRICT, 0, PROTOCOL, 256, .lease_s = {4, 10}},
    {"Pattern.Status", RESETS | RELIABLE | TRANSIENT_LOCAL, 1, PROTOCOL},
    {"Pattern.AlarmStatus", RESETS | RELIABLE | TRANSIENT_LOCAL, 1, PROTOCOL},
    {"Pattern.LastValueCache", RESETS | RELIABLE | TRANSIENT_LOCAL, 1, PROTOCOL},
    {0},
};

static const struct builtin connext_snippets[] = {
    {"QosPolicy.Reliability.Reliable", RELIABLE},
    {"QosPolicy.Reliability.BestEffort", BEST_EFFORT},
    {"QosPolicy.History.KeepLast_1", 0, 1},
    {"QosPolicy.History.KeepAll", KEEP_ALL},
    {"QosPolicy.Durability.TransientLocal", TRANSIENT_LOCAL},
    {"QosPolicy.Durability.Transient", TRANSIENT},
    {"QosPolicy.Durability.Persistent", PERSISTENT},
    {"QosPolicy.PublishMode.Asynchronous", 0, 0, "asynchronous publishing"},
    {"QosPolicy.Batching.Enable", 0, 0, "batching"},
    {"QosPolicy.SerializedTypes.Disable", 0, 0, "discovery settings"},
    {"QosPolicy.Compression.Disable", 0, 0, "compression settings"},
    {"Optimization.ReliabilityProtocol.Common", 0, 0, PROTOCOL, 256},
    {"Optimization.ReliabilityProtocol.KeepAll", 0, 0, PROTOCOL, 256},
    {"Optimization.ReliabilityProtocol.KeepLast", NO_SAMPLE_LIMIT, 0, PROTOCOL},
    {"Optimization.ReliabilityProtocol.HighRate", 0, 0, PROTOCOL, 256},
    {"Optimization.ReliabilityProtocol.LowLatency", 0, 0, PROTOCOL, 256},
    {"Optimization.ReliabilityProtocol.LargeData", 0, 0, PROTOCOL, 256},
    {"Optimization.DataCache.LargeData.DynamicMemAlloc", 0, 0, "memory settings", 20},
    {"Optimization.Discovery.*", 0, 0, "discovery settings"},
    {"Optimization.Transport.*", 0, 0, "transport settings"},
    {"Transport.*", 0, 0, "transport settings"},
    {"Feature.FlowController.*", 0, 0, "flow controller"},
    {"Feature.*", 0, 0, "optional features"},
    {"Compatibility.ConnextMicro.Version243", MANUAL_LIVELINESS, 0, "discovery settings"},
    {"Compatibility.OtherDDSVendor.Enable", 0, 0, "discovery settings"},
    {"Compatibility.510Transport.Enable", 0, 0, "transport settings"},
    {0},
};

static const struct builtin ros2_profiles[] = {
    {"default", RELIABLE | VOLATILE, 10},
    {"sensor_data", BEST_EFFORT | VOLATILE, 5},
    {"services_default", RELIABLE | VOLATILE, 10},
    {"parameters", RELIABLE | VOLATILE, 1000},
    {"parameter_events", RELIABLE | VOLATILE, 1000},
    /* What rmw_cyclonedds makes of it. */
    {"system_default", RELIABLE | VOLATILE, 1},
    /* What a publisher and a subscription come to when both ask for it. */
    {"best_available", RELIABLE | TRANSIENT_LOCAL, 10},
    {"rosout_default", RELIABLE | TRANSIENT_LOCAL, 1000, .lifespan_s = 10},
    {"action_status_default", RELIABLE | TRANSIENT_LOCAL, 1},
    {0},
};
/* clang-format on */

struct library {
    const char *prefix;
    const struct builtin *profiles;
};

static const struct library *find_library(const char *name)
{
    static const struct library libraries[] = {{"ros2::", ros2_profiles},
                                               {"BuiltinQosLib::", connext_profiles},
                                               {"BuiltinQosLibExp::", connext_profiles},
                                               {"BuiltinQosSnippetLib::", connext_snippets}};
    for (size_t i = 0; i < COUNT_OF(libraries); i++)
        if (strncmp(name, libraries[i].prefix, strlen(libraries[i].prefix)) == 0)
            return &libraries[i];
    return NULL;
}

static const struct builtin *find(const char *name)
{
    const struct library *library = find_library(name);
    if (!library)
        return NULL;
    for (const struct builtin *builtin = library->profiles; builtin->name; builtin++)
        if (fnmatch(builtin->name, name + strlen(library->prefix), 0) == 0)
            return builtin;
    return NULL;
}

bool qos_builtin_exists(const char *name)
{
    return find(name) != NULL;
}

bool qos_builtin_is_ros2(const char *name)
{
    return find(name) && find_library(name)->profiles == ros2_profiles;
}

static void apply_traits(unsigned traits, struct policies *policies)
{
    if (traits & RESETS)
        *policies = qos_unset().writer;
    if (traits & RELIABLE)
        policies->reliability = QOS_RELIABLE;
    if (traits & BEST_EFFORT)
        policies->reliability = QOS_BEST_EFFORT;
    if (traits & KEEP_ALL)
        policies->history = QOS_KEEP_ALL;
    if (traits & VOLATILE)
        policies->durability = QOS_VOLATILE;
    if (traits & TRANSIENT_LOCAL)
        policies->durability = QOS_TRANSIENT_LOCAL;
    if (traits & TRANSIENT)
        policies->durability = QOS_TRANSIENT;
    if (traits & PERSISTENT)
        policies->durability = QOS_PERSISTENT;
    if (traits & MANUAL_LIVELINESS)
        policies->liveliness = QOS_MANUAL_BY_TOPIC;
    if (traits & NO_SAMPLE_LIMIT)
        policies->max_samples = QOS_INFINITE;
}

void qos_builtin_apply(const char *name, enum qos_side side, struct qos_reading *reading)
{
    const struct builtin *builtin = find(name);
    struct policies *policies = qos_side_of(&reading->qos, side);
    apply_traits(builtin->traits, policies);
    if (builtin->depth) {
        policies->history = QOS_KEEP_LAST;
        policies->depth = builtin->depth;
    }
    if (builtin->reader_max_samples && side == QOS_READER)
        policies->max_samples = builtin->reader_max_samples;
    if (builtin->deadline_s[side])
        policies->deadline = builtin->deadline_s[side] * (int64_t)SECOND;
    if (builtin->lease_s[side])
        policies->lease_duration = builtin->lease_s[side] * (int64_t)SECOND;
    if (builtin->lifespan_s && side == QOS_WRITER)
        policies->lifespan = builtin->lifespan_s * (int64_t)SECOND;
    if (builtin->traits & (TRANSIENT | PERSISTENT))
        qos_reading_omit_builtin(reading, name, QOS_NO_DURABILITY_SERVICE);
    if (builtin->other) {
        char why[128];
        TEXT_FORMAT(why, "it sets Connext's own %s", builtin->other);
        qos_reading_omit_builtin(reading, name, why);
    }
}

bool qos_builtin_hint(const char *name, struct error *error)
{
    const struct library *library = find_library(name);
    if (!library)
        return false;
    const char *wanted = name + strlen(library->prefix), *nearest = library->profiles->name;
    char all[512] = "";
    for (const struct builtin *builtin = library->profiles; builtin->name; builtin++) {
        TEXT_APPEND(all, "%s%s", all[0] ? ", " : "", builtin->name);
        if (!strchr(builtin->name, '*') && text_distance(wanted, builtin->name) < text_distance(wanted, nearest))
            nearest = builtin->name;
    }
    if (library->profiles == ros2_profiles)
        error_hint(error, "after ros2:: give one of: %s", all);
    else
        error_hint(error, "the nearest that ddsweep knows is %s%s; or define it in another --qos-file", library->prefix,
                   nearest);
    return true;
}
