// A layer over Fast DDS's UDP transport, which shows each datagram to traffic.c.
#pragma once

#include "transport/fastdds/library.hpp"

struct WatchedUdpDescriptor : transport::ChainingTransportDescriptor {
    WatchedUdpDescriptor(const std::shared_ptr<transport::TransportDescriptorInterface> &udp, traffic_watch *watching)
        : ChainingTransportDescriptor(udp), watch(watching)
    {
    }

    transport::TransportInterface *create_transport() const override;

    traffic_watch *watch;
};

// Destinations can be walked only once, so this notes each as the UDP transport moves on from it.
class NotedDestinations final : public rtps::LocatorsIterator
{
  public:
    explicit NotedDestinations(rtps::LocatorsIterator &inner) : inner_(inner)
    {
    }

    LocatorsIterator &operator++() override
    {
        (rtps::IPLocator::isMulticast(*inner_) ? has_multicast : has_unicast) = true;
        // Before each datagram, Fast DDS sets a time limit that the kernel refuses with EDOM.
        if (errno && errno != EDOM) {
            cause = errno;
            failed = &*inner_;
        }
        errno = 0;
        ++inner_;
        return *this;
    }

    bool operator==(const LocatorsIterator &other) const override
    {
        return inner_ == static_cast<const NotedDestinations &>(other).inner_;
    }

    bool operator!=(const LocatorsIterator &other) const override
    {
        return inner_ != static_cast<const NotedDestinations &>(other).inner_;
    }

    const rtps::Locator_t &operator*() const override
    {
        return *inner_;
    }

    bool has_unicast = false, has_multicast = false;
    const rtps::Locator_t *failed = nullptr; // the last after which errno was set, and to what
    int cause = 0;

  private:
    rtps::LocatorsIterator &inner_;
};

class WatchedUdp : public transport::ChainingTransport
{
  public:
    explicit WatchedUdp(const WatchedUdpDescriptor &descriptor) : ChainingTransport(descriptor), descriptor_(descriptor)
    {
    }

    // Fast DDS paces a writer's heartbeats by the size of the send buffer, which only the UDP transport has found out.
    transport::TransportDescriptorInterface *get_configuration() override
    {
        return low_level_transport_->get_configuration();
    }

    bool send(rtps::SenderResource *udp, Datagram bytes, uint32_t size, rtps::LocatorsIterator *begin,
              rtps::LocatorsIterator *end, const std::chrono::steady_clock::time_point &deadline) override
    {
        datagram read{};
        read_datagram(descriptor_.watch, read, bytes, size);
        NotedDestinations next(*begin), last(*end);
        errno = 0;
        const bool drops = traffic_should_drop(descriptor_.watch, &read);
        while (drops && next != last)
            ++next;
        const bool sent = drops || udp->send(bytes, size, &next, &last, deadline);
        if (!sent && next.failed) {
            const address destination = address_of(*next.failed);
            network_log_failure(SEND_CALL, next.cause, &destination);
        }
        // EPERM is a firewall that drops it on the way out: lost, but on this path.
        if (sent || next.cause == EPERM)
            traffic_note_sent(&read, next.has_unicast, next.has_multicast);
        return sent;
    }

    void receive(transport::TransportReceiverInterface *receiver, const rtps::octet *bytes, uint32_t size,
                 const rtps::Locator_t &local, const rtps::Locator_t &remote) override
    {
        if (traffic_is_logging(descriptor_.watch)) {
            const address source = address_of(remote);
            traffic_note_received(bytes, size, static_cast<uint16_t>(local.port), &source);
        }
        receiver->OnDataReceived(bytes, size, local, remote);
    }

    // A Cyclone DDS participant on a multicast link offers both kinds of address. Fast DDS would send samples to a lone
    // reader by unicast, and discovery to several by multicast.
    void select_locators(rtps::LocatorSelector &selector) const override
    {
        for (rtps::LocatorSelectorEntry *entry : selector.transport_starts()) {
            const bool is_built_in = entry->remote_guid.entityId.value[3] & 0xc0;
            if (!entry->unicast.empty() && !entry->multicast.empty())
                (is_built_in ? entry->multicast : entry->unicast).clear();
        }
        ChainingTransport::select_locators(selector);
    }

  private:
    WatchedUdpDescriptor descriptor_;
};

inline transport::TransportInterface *WatchedUdpDescriptor::create_transport() const
{
    return new WatchedUdp(*this);
}
