/* The values of the DDS policies that ddsweep can apply. */
#pragma once

#include <stdint.h>

#define QOS_UNSET INT64_C(-1)
#define QOS_INFINITE INT64_MAX /* or unlimited */

/* Kinds are numbered as in the DDS specification, and durations are nanoseconds. */
struct policies {
    int64_t reliability;
    int64_t history, depth;
    int64_t max_samples, max_instances, max_samples_per_instance;
    int64_t durability;
    int64_t deadline, latency_budget;
    int64_t liveliness, lease_duration;
    int64_t lifespan;
    int64_t destination_order;
    int64_t ownership, ownership_strength;
    int64_t transport_priority;
};

struct qos {
    struct policies writer, reader;
};
