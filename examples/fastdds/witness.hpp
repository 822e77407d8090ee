// A layer over Fast DDS's UDP transport that counts what each thread sends, as evidence of the echoes' path.
#pragma once

#include "versions.hpp"

#include <vector>

struct Traffic {
    uint64_t unicast_bytes = 0;
    uint64_t multicast_bytes = 0;
};

inline thread_local Traffic sent_by_this_thread;

struct WitnessDescriptor : transport::ChainingTransportDescriptor {
    using ChainingTransportDescriptor::ChainingTransportDescriptor;
    transport::TransportInterface *create_transport() const override;
};

class Witness : public transport::ChainingTransport
{
  public:
    explicit Witness(const WitnessDescriptor &descriptor) : ChainingTransport(descriptor), descriptor_(descriptor)
    {
    }

    transport::TransportDescriptorInterface *get_configuration() override
    {
        return &descriptor_;
    }

    bool send(rtps::SenderResource *udp, Datagram bytes, uint32_t size, rtps::LocatorsIterator *next,
              rtps::LocatorsIterator *end, const std::chrono::steady_clock::time_point &deadline) override
    {
        // The destinations can be walked only once.
        std::vector<rtps::Locator_t> destinations;
        for (; *next != *end; ++*next)
            destinations.push_back(**next);
        rtps::Locators first(destinations.begin()), last(destinations.end());
        if (!udp->send(bytes, size, &first, &last, deadline))
            return false;
        Traffic &sent = sent_by_this_thread;
        for (const rtps::Locator_t &destination : destinations)
            (rtps::IPLocator::isMulticast(destination) ? sent.multicast_bytes : sent.unicast_bytes) += size;
        return true;
    }

    void receive(transport::TransportReceiverInterface *receiver, const rtps::octet *bytes, uint32_t size,
                 const rtps::Locator_t &local, const rtps::Locator_t &remote) override
    {
        receiver->OnDataReceived(bytes, size, local, remote);
    }

  private:
    WitnessDescriptor descriptor_;
};

inline transport::TransportInterface *WitnessDescriptor::create_transport() const
{
    return new Witness(*this);
}
