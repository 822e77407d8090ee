// A writer's and a reader's QoS: the user's profile, under the link's policies and ddsweep's settings.
#pragma once

#include "transport/fastdds/participant.hpp"

// Fast DDS numbers reliability from 1, and the other kinds as the DDS specification does.
template <class Qos> void apply_policies(const policies &stated, Qos &qos)
{
    qos.reliability().kind = stated.reliability ? fast::RELIABLE_RELIABILITY_QOS : fast::BEST_EFFORT_RELIABILITY_QOS;
    qos.history().kind = static_cast<fast::HistoryQosPolicyKind>(stated.history);
    qos.history().depth = static_cast<int32_t>(std::min<int64_t>(stated.depth, INT32_MAX));
    qos.durability().kind = static_cast<fast::DurabilityQosPolicyKind>(stated.durability);
    qos.deadline().period = duration_of(stated.deadline);
    qos.latency_budget().duration = duration_of(stated.latency_budget);
    qos.liveliness().kind = static_cast<fast::LivelinessQosPolicyKind>(stated.liveliness);
    qos.liveliness().lease_duration = duration_of(stated.lease_duration);
    qos.ownership().kind = static_cast<fast::OwnershipQosPolicyKind>(stated.ownership);
}

inline void apply_limits(const int64_t *settings, fast::ResourceLimitsQosPolicy &limits)
{
    apply(settings[0], limits.max_samples);
    apply(settings[1], limits.max_instances);
    apply(settings[2], limits.max_samples_per_instance);
    if (limits.max_samples > 0)
        limits.allocated_samples = std::min(limits.allocated_samples, limits.max_samples);
}

inline void apply_sharing(sample_type type, fast::DataSharingQosPolicy &sharing)
{
    if (type == SAMPLE_LOANED)
        sharing.on("");
    else
        sharing.off();
}

inline fast::DataWriterQos writer_qos(const fast::Publisher &publisher, const endpoints_setup &setup)
{
    fast::DataWriterQos qos;
    if (setup.writer_profile && !succeeded(publisher.get_datawriter_qos_from_profile(setup.writer_profile, qos)))
        throw std::runtime_error("Fast DDS has not kept the writer's profile");
    const policies &stated = setup.qos->writer;
    apply_policies(stated, qos);
    // Listeners write, and a blocked listener would stall the thread that reads the acknowledgements.
    qos.reliability().max_blocking_time = duration_of(0);
    qos.lifespan().duration = duration_of(stated.lifespan);
    qos.ownership_strength().value = static_cast<uint32_t>(stated.ownership_strength);
    qos.transport_priority().value = static_cast<uint32_t>(stated.transport_priority);
    apply_limits(&setup.settings[SETTING_WRITER_MAX_SAMPLES], qos.resource_limits());
    apply_sharing(setup.type, qos.data_sharing());
    apply(setup.settings[SETTING_HEARTBEAT_PERIOD], heartbeat_period(qos));
    apply(setup.settings[SETTING_NACK_RESPONSE_DELAY], nack_response_delay(qos));
    apply(setup.settings[SETTING_ANNOUNCEMENT_PERIOD], qos.liveliness().announcement_period);
    apply(setup.settings[SETTING_ASYNCHRONOUS], qos.publish_mode().kind);
    return qos;
}

inline fast::DataReaderQos reader_qos(const fast::Subscriber &subscriber, const endpoints_setup &setup)
{
    fast::DataReaderQos qos;
    if (setup.reader_profile && !succeeded(subscriber.get_datareader_qos_from_profile(setup.reader_profile, qos)))
        throw std::runtime_error("Fast DDS has not kept the reader's profile");
    apply_policies(setup.qos->reader, qos);
    apply_limits(&setup.settings[SETTING_READER_MAX_SAMPLES], qos.resource_limits());
    apply_sharing(setup.type, qos.data_sharing());
    apply(setup.settings[SETTING_HEARTBEAT_RESPONSE_DELAY], heartbeat_response_delay(qos));
    // A reader that also had a unicast locator would get its samples there, unless it shared the group with another.
    if (address_family(&setup.group) != AF_UNSPEC)
        qos.endpoint().multicast_locator_list.push_back(locator_of(setup.group));
    return qos;
}
