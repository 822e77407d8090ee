// One Fast DDS participant on one UDP port, with neither multicast nor shared memory.
#pragma once

#include "options.hpp"
#include "witness.hpp"

#include <arpa/inet.h>
#include <unistd.h>

#include <functional>
#include <memory>
#include <system_error>

template <class Entity> using Owned = std::unique_ptr<Entity, std::function<void(Entity *)>>;

template <class Entity> Entity *created(Entity *entity, const std::string &what)
{
    if (!entity)
        throw std::runtime_error("Fast DDS could not create " + what);
    return entity;
}

// Takes the next sample that has data, if there is one.
template <class Message> bool take(fast::DataReader &reader, Message &message)
{
    fast::SampleInfo info;
    while (succeeded(reader.take_next_sample(&message, &info)))
        if (info.valid_data)
            return true;
    return false;
}

inline uint16_t control_port(uint32_t domain, uint32_t cookie)
{
    return static_cast<uint16_t>(7400 + 250 * domain + 10 + cookie);
}

// Our address on the route to the peer. It also tries the port, since Fast DDS would take another in silence.
inline std::string local_address(const std::string &peer, uint16_t port)
{
    sockaddr_in local{AF_INET, htons(port), {}, {}}, remote = local;
    if (inet_pton(AF_INET, peer.c_str(), &remote.sin_addr) != 1)
        throw std::invalid_argument("--peer takes an IPv4 address, not '" + peer + "'");
    const int probe = socket(AF_INET, SOCK_DGRAM, 0);
    socklen_t size = sizeof local;
    const bool bound = bind(probe, reinterpret_cast<sockaddr *>(&local), size) == 0;
    const bool routed = bound && connect(probe, reinterpret_cast<sockaddr *>(&remote), size) == 0 &&
                        getsockname(probe, reinterpret_cast<sockaddr *>(&local), &size) == 0;
    const int error = errno;
    close(probe);
    if (!routed)
        throw std::system_error(error, std::generic_category(),
                                bound ? "cannot reach " + peer
                                      : "cannot have UDP port " + std::to_string(port) + " for this --cookie");
    return inet_ntoa(local.sin_addr);
}

class Participant
{
  public:
    const uint16_t port;
    const std::string address;

    explicit Participant(const Options &options)
        : port(control_port(options.domain, options.cookie)), address(local_address(options.peer, port)),
          participant_(created(factory().create_participant(options.domain, qos(options)), "a participant"), destroy),
          publisher_(created(participant_->create_publisher(fast::PUBLISHER_QOS_DEFAULT), "a publisher")),
          subscriber_(created(participant_->create_subscriber(fast::SUBSCRIBER_QOS_DEFAULT), "a subscriber"))
    {
    }

    template <class Type>
    Owned<fast::DataReader> reader(const std::string &name, fast::DataReaderQos qos,
                                   fast::DataReaderListener *listener = nullptr)
    {
        qos.data_sharing().off();
        return {created(subscriber_->create_datareader(topic<Type>(name), qos, listener), "a reader of " + name),
                [this](fast::DataReader *reader) { subscriber_->delete_datareader(reader); }};
    }

    template <class Type> Owned<fast::DataWriter> writer(const std::string &name, fast::DataWriterQos qos)
    {
        qos.data_sharing().off();
        heartbeat_period(qos) = {0, 20'000'000}; // or a loss takes 3 s to mend
        return {created(publisher_->create_datawriter(topic<Type>(name), qos), "a writer of " + name),
                [this](fast::DataWriter *writer) { delete_writer(*publisher_, writer); }};
    }

  private:
    static fast::DomainParticipantFactory &factory()
    {
        return *fast::DomainParticipantFactory::get_instance();
    }

    static void destroy(fast::DomainParticipant *participant)
    {
        participant->delete_contained_entities();
        factory().delete_participant(participant);
    }

    static rtps::Locator_t locator(const std::string &ipv4, uint16_t udp_port)
    {
        rtps::Locator_t result(udp_port);
        rtps::IPLocator::setIPv4(result, ipv4);
        return result;
    }

    fast::DomainParticipantQos qos(const Options &options) const
    {
        const auto udp = std::make_shared<transport::UDPv4TransportDescriptor>();
        udp->interfaceWhiteList = {address};
        udp->receiveBufferSize = 4 << 20; // room for a burst or a large sample, as far as net.core.rmem_max allows
        fast::DomainParticipantQos result;
        result.transport().use_builtin_transports = false;
        result.transport().user_transports = {std::make_shared<WitnessDescriptor>(udp)};
        // Stated unicast locators and peers take the place of the multicast ones.
        auto &wire = result.wire_protocol();
        wire.default_unicast_locator_list.push_back(locator(address, port));
        wire.builtin.metatrafficUnicastLocatorList.push_back(locator(address, port));
        wire.builtin.initialPeersList.push_back(locator(options.peer, control_port(options.domain, 0)));
        wire.builtin.discovery_config.leaseDuration_announcementperiod = {1, 0};
        return result;
    }

    template <class Type> fast::Topic *topic(const std::string &name)
    {
        if (fast::TopicDescription *known = participant_->lookup_topicdescription(name))
            return static_cast<fast::Topic *>(known);
        const fast::TypeSupport type(new Type);
        type.register_type(participant_.get());
        return created(participant_->create_topic(name, type.get_type_name(), fast::TOPIC_QOS_DEFAULT), name);
    }

    Owned<fast::DomainParticipant> participant_;
    fast::Publisher *publisher_;
    fast::Subscriber *subscriber_;
};
