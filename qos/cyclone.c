#include "qos/cyclone.h"

static int32_t length_of(int64_t value)
{
    return value > INT32_MAX ? DDS_LENGTH_UNLIMITED : (int32_t)value;
}

dds_qos_t *qos_to_cyclone(const struct policies *policies, bool for_writer)
{
    dds_qos_t *qos = dds_create_qos();
    /* max_blocking_time is 0: listeners write, and a blocked listener would stall the thread that reads the
     * acknowledgements. */
    dds_qset_reliability(qos, (dds_reliability_kind_t)policies->reliability, 0);
    dds_qset_history(qos, (dds_history_kind_t)policies->history, length_of(policies->depth));
    dds_qset_resource_limits(qos, length_of(policies->max_samples), length_of(policies->max_instances),
                             length_of(policies->max_samples_per_instance));
    dds_qset_durability(qos, (dds_durability_kind_t)policies->durability);
    dds_qset_deadline(qos, policies->deadline);
    dds_qset_latency_budget(qos, policies->latency_budget);
    dds_qset_liveliness(qos, (dds_liveliness_kind_t)policies->liveliness, policies->lease_duration);
    dds_qset_destination_order(qos, (dds_destination_order_kind_t)policies->destination_order);
    dds_qset_ownership(qos, (dds_ownership_kind_t)policies->ownership);
    if (for_writer) {
        dds_qset_lifespan(qos, policies->lifespan);
        dds_qset_ownership_strength(qos, (int32_t)policies->ownership_strength);
        dds_qset_transport_priority(qos, (int32_t)policies->transport_priority);
    }
    return qos;
}
