/* What the user asked a publisher to do, checked and complete. */
#pragma once

#include "base/watcher.h"
#include "results/export/sample_file.h"
#include "stream/load.h"
#include "transport/flow.h"

#include <jansson.h>

enum { MAX_SIZES = 128 };

enum reliability { BEST_EFFORT, RELIABLE, BOTH_RELIABILITIES };

/* By value, and ending with NULL. */
extern const char *const reliability_names[];

/* One of --load. */
struct load_config {
    uint32_t size;
    uint64_t rate;    /* as in base/rate.h */
    bool has_own_qos; /* or else it has the measured link's, and the next two do not count */
    bool reliable;
    struct qos qos; /* as stated */
};

struct run_config {
    bool throughput; /* or latency */
    struct network_config network;
    const struct transport *transport;
    enum reliability reliability;
    struct qos qos; /* as stated */
    struct middleware middleware;
    const struct credentials *credentials;
    const struct pattern *pattern;
    const struct user_type *type;        /* NULL for plain octets */
    struct link_config wrapping;         /* the protection, compression, payload and TCP delay of each link */
    const char *ping_group, *echo_group; /* NULL for unicast */
    uint32_t multicast_ttl, send_buffer, receive_buffer;
    enum wait_mode wait;
    bool touch, zero_copy;
    uint64_t fan_outs[MAX_SIZES]; /* each number of subscribers to measure with */
    size_t fan_out_count;
    uint32_t subscribers; /* the largest of them */
    uint64_t timeout_ns;

    uint64_t sizes[MAX_SIZES];
    size_t size_count;
    uint64_t iterations, warmup;
    uint64_t run_time_ns; /* if set, a closed loop ends by it, and `iterations` only measures out shares of it */
    uint64_t rate;        /* as in base/rate.h; 0 for a closed loop */
    uint64_t deadline_ns; /* or 0; of a stream's messages too */
    bool skips_when_full, rotate_echoer, explain;
    json_t *baseline; /* rows from a file, or NULL to measure them */

    struct load_config loads[MAX_LOADS];
    size_t load_count;

    /* Throughput */
    ddsweep_Flow flow;         /* without its size and rate */
    uint64_t rates[MAX_SIZES]; /* of each connection; 0 is flat out */
    size_t rate_count;         /* 0 if this end does not send */
    struct link_config stream; /* the topics, instances, loss and batching of each link */
    uint32_t connections;
    const cpu_set_t *connection_cpus;
    bool one_end; /* --app-type: `interval_ns` and `reflects` apply to this end alone */
    bool reflects, find_max;
    uint64_t interval_ns, linger_ns, receiver_work_ns, max_p99_ns, max_mean_ns;

    /* Persistence */
    ddsweep_Persist persist; /* without the stores' endpoints */
    uint64_t flight_size;
    bool has_late_joiner;
    uint64_t late_join_ns;
};

/* Where a run puts what it finds. All of it is valid after a failure too. */
struct findings {
    json_t *result;
    struct notes *warnings;
    struct sample_file *samples;                        /* or NULL */
    struct sample_file *latency_files[MAX_CONNECTIONS]; /* likewise */
    const struct watcher *watcher;
};

static inline bool run_config_has(const struct run_config *config, enum reliability reliability)
{
    return config->reliability == reliability || config->reliability == BOTH_RELIABILITIES;
}

/* Whether one-way times are derived by subtracting a baseline's return leg. A series of fan-outs does so throughout,
 * even for one subscriber, so that its tails compare. */
static inline bool run_config_subtracts_return_leg(const struct run_config *config)
{
    return config->subscribers > 1;
}

/* The IP version of the samples. */
int run_config_family(const struct run_config *config);

/* A link to every subscriber, with the highest cookie as the echoer. */
struct link_config run_config_link(const struct run_config *config, enum reliability reliability);

/* That link as it would be with the load's size and QoS. */
struct link_config run_config_load_link(const struct run_config *config, const struct link_config *measured,
                                        size_t index);

/* The publisher's view of that link before any peer is known. */
struct link_spec run_config_spec(const struct run_config *config, enum reliability reliability);

/* What subscribers are told. */
ddsweep_Plan run_config_summary(const struct run_config *config);
