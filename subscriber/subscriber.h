/* The subscriber role: find a publisher, carry out its orders, and report what arrived. */
#pragma once

#include "base/watcher.h"
#include "idl/control.h"
#include "results/export/sample_file.h"
#include "transport/transport.h"

/* What the user stated. Whatever is NULL, 0 or unset is taken from the publisher. */
struct subscriber_setup {
    struct network_config network;
    uint32_t cookie;
    bool echo;
    uint64_t timeout_ns;
    /* These must agree with the publisher's. */
    const char *test, *transport, *reliability;
    uint64_t num_iter, min_size, max_size;
    struct qos qos;
    enum protection protection;
    const char *compression;
    struct user_type *type; /* NULL for plain octets; it is made to grow as the publisher's does */
    /* These are this end's own. */
    const char *wait, *group, *proxy;
    struct middleware middleware;
    const struct credentials *credentials;
    const struct pattern *pattern;
    bool tcp_delay;
    int64_t multicast_ttl; /* -1 if not stated */
    uint32_t send_buffer, receive_buffer;
    /* For a throughput test. The connections, and the group that it sends to, must agree too. */
    ddsweep_Offer offer;
    uint32_t connections;
    const cpu_set_t *connection_cpus;
    const char *send_group;
    uint16_t send_port;
    bool direct_write;
    uint32_t batch_bytes, fragment_bytes, output_buffers;
    struct sample_file *latency_files[MAX_CONNECTIONS];
};

struct subscriber_totals {
    uint64_t received, lost, echoed; /* timed samples */
    uint64_t sent;                   /* of its own stream */
    uint64_t untimed;                /* warm-up and baseline samples received */
};

/* The totals are valid after a failure too. */
bool subscriber_run(const struct subscriber_setup *setup, const struct watcher *watcher, struct notes *warnings,
                    struct subscriber_totals *totals, struct error *error);
