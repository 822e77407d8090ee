// A participant with one transport, and with stated peers in place of multicast discovery.
#pragma once

#include "transport/fastdds/watched_udp.hpp"

inline rtps::Locator_t queue_locator(uint32_t queue)
{
    const std::unique_ptr<transport::TransportInterface> memory(
        transport::SharedMemTransportDescriptor().create_transport());
    rtps::LocatorList_t locators;
    memory->getDefaultUnicastLocators(locators, queue);
    return *locators.begin();
}

// A copy of the first descriptor of that kind in the user's profile; or null.
template <class Descriptor> std::shared_ptr<Descriptor> users_descriptor(const fast::DomainParticipantQos &qos)
{
    for (const auto &each : qos.transport().user_transports)
        if (const auto *found = dynamic_cast<const Descriptor *>(each.get()))
            return std::make_shared<Descriptor>(*found);
    return nullptr;
}

// Without a descriptor of the user's, these two start from what Fast DDS gives its built-in transports.
template <class Descriptor>
std::shared_ptr<transport::TransportDescriptorInterface> udp_transport(const fast::DomainParticipantQos &qos,
                                                                       const participant_setup &setup)
{
    auto udp = users_descriptor<Descriptor>(qos);
    if (!udp) {
        udp = std::make_shared<Descriptor>();
        udp->sendBufferSize = qos.transport().send_socket_buffer_size;
        udp->receiveBufferSize = qos.transport().listen_socket_buffer_size;
    }
    udp->interfaceWhiteList = {address_label(&setup.own).text};
    apply(setup.settings[SETTING_MESSAGE_BYTES], udp->maxMessageSize);
    apply(setup.settings[SETTING_SEND_BUFFER], udp->sendBufferSize);
    apply(setup.settings[SETTING_RECEIVE_BUFFER], udp->receiveBufferSize);
    apply(setup.settings[SETTING_TTL], udp->TTL);
    return std::make_shared<WatchedUdpDescriptor>(udp, setup.watch);
}

inline std::shared_ptr<transport::TransportDescriptorInterface> memory_transport(const fast::DomainParticipantQos &qos,
                                                                                 const int64_t *settings)
{
    auto memory = users_descriptor<transport::SharedMemTransportDescriptor>(qos);
    if (!memory) {
        memory = std::make_shared<transport::SharedMemTransportDescriptor>();
        memory->segment_size(
            2 * std::max(qos.transport().send_socket_buffer_size, qos.transport().listen_socket_buffer_size));
    }
    uint32_t segment_bytes = memory->segment_size(), capacity = memory->port_queue_capacity();
    apply(settings[SETTING_MESSAGE_BYTES], memory->maxMessageSize);
    apply(settings[SETTING_SEGMENT_BYTES], segment_bytes);
    apply(settings[SETTING_QUEUE_CAPACITY], capacity);
    memory->segment_size(segment_bytes);
    memory->port_queue_capacity(capacity);
    return memory;
}

inline fast::DomainParticipantQos participant_qos(const participant_setup &setup)
{
    fast::DomainParticipantQos qos;
    if (setup.profile && !succeeded(factory().get_participant_qos_from_profile(setup.profile, qos)))
        throw std::runtime_error("Fast DDS has not kept the participant's profile");
    if (setup.own_queue)
        qos.transport().user_transports = {memory_transport(qos, setup.settings)};
    else if (address_family(&setup.own) == AF_INET6)
        qos.transport().user_transports = {udp_transport<transport::UDPv6TransportDescriptor>(qos, setup)};
    else
        qos.transport().user_transports = {udp_transport<transport::UDPv4TransportDescriptor>(qos, setup)};
    qos.transport().use_builtin_transports = false;

    // Stated unicast locators and peers take the place of the multicast ones.
    auto &wire = qos.wire_protocol();
    const rtps::Locator_t own = setup.own_queue ? queue_locator(setup.own_queue) : locator_of(setup.own);
    wire.default_unicast_locator_list.push_back(own);
    wire.builtin.metatrafficUnicastLocatorList.push_back(own);
    for (size_t i = 0; i < setup.peer_count; i++)
        wire.builtin.initialPeersList.push_back(setup.own_queue ? queue_locator(setup.peer_queues[i])
                                                                : locator_of(setup.peers[i]));
    wire.builtin.mutation_tries = 0; // or it would take another port in silence, where nobody looks for it
    apply(setup.settings[SETTING_LEASE], wire.builtin.discovery_config.leaseDuration);
    return qos;
}

struct fastdds_participant {
    struct Deleter {
        void operator()(fast::DomainParticipant *gone) const
        {
            gone->delete_contained_entities();
            factory().delete_participant(gone);
        }
    };

    explicit fastdds_participant(const participant_setup &setup)
        : entity(created(factory().create_participant(setup.domain_id, participant_qos(setup)), "a participant")),
          publisher(created(entity->create_publisher(fast::PUBLISHER_QOS_DEFAULT), "a publisher")),
          subscriber(created(entity->create_subscriber(fast::SUBSCRIBER_QOS_DEFAULT), "a subscriber"))
    {
    }

    std::unique_ptr<fast::DomainParticipant, Deleter> entity;
    fast::Publisher *publisher;
    fast::Subscriber *subscriber;
};
