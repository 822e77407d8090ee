// What else differs between Fast DDS 2.9 and 3, and the library's log.
#pragma once

#include "examples/fastdds/versions.hpp"

#include <fastdds/dds/log/Log.hpp>

#include <mutex>
#include <stdexcept>

extern "C" {
#include "base/os/clock.h"
#include "transport/fastdds/binding.h"
#include "transport/fastdds/traffic.h"
#include "transport/network_log.h"
}

#ifdef FASTRTPS_VERSION_MAJOR
constexpr const char *VERSION = FASTRTPS_VERSION_STR, *SEND_CALL = "sendto";

inline bool means_full(const ReturnCode &code)
{
    return code == ReturnCode::RETCODE_TIMEOUT || code == ReturnCode::RETCODE_OUT_OF_RESOURCES;
}

inline Duration &nack_response_delay(fast::DataWriterQos &qos)
{
    return qos.reliable_writer_qos().times.nackResponseDelay;
}

inline Duration &heartbeat_response_delay(fast::DataReaderQos &qos)
{
    return qos.reliable_reader_qos().times.heartbeatResponseDelay;
}

inline uint32_t &serialized_bound(fast::TopicDataType &type)
{
    return type.m_typeSize;
}

inline void read_datagram(traffic_watch *watch, datagram &read, Datagram bytes, uint32_t size)
{
    traffic_read(watch, &read, bytes, size);
}
#else
constexpr const char *VERSION = FASTDDS_VERSION_STR, *SEND_CALL = "sendmsg";

inline bool means_full(ReturnCode code)
{
    return code == fast::RETCODE_TIMEOUT || code == fast::RETCODE_OUT_OF_RESOURCES;
}

inline Duration &nack_response_delay(fast::DataWriterQos &qos)
{
    return qos.reliable_writer_qos().times.nack_response_delay;
}

inline Duration &heartbeat_response_delay(fast::DataReaderQos &qos)
{
    return qos.reliable_reader_qos().times.heartbeat_response_delay;
}

inline uint32_t &serialized_bound(fast::TopicDataType &type)
{
    return type.max_serialized_type_size;
}

inline void read_datagram(traffic_watch *watch, datagram &read, Datagram pieces, uint32_t /*size*/)
{
    for (const rtps::NetworkBuffer &piece : pieces)
        traffic_read(watch, &read, static_cast<const uint8_t *>(piece.buffer), piece.size);
}
#endif

inline Duration duration_of(int64_t ns)
{
    const auto second = static_cast<int64_t>(SECOND);
    if (ns / second >= INT32_MAX)
        return {TIME_T_INFINITE_SECONDS, TIME_T_INFINITE_NANOSECONDS};
    return {static_cast<int32_t>(ns / second), static_cast<uint32_t>(ns % second)};
}

// Each leaves the field as it is unless ddsweep has chosen a value.
template <class Number> void apply(int64_t setting, Number &field)
{
    if (setting != SETTING_UNSET)
        field = static_cast<Number>(setting);
}

inline void apply(int64_t setting, Duration &field)
{
    if (setting != SETTING_UNSET)
        field = duration_of(setting);
}

// Fast DDS would print to standard output, among the results. Its first error explains ours instead.
class ErrorLog : public fast::LogConsumer
{
  public:
    static void reset()
    {
        static std::once_flag installed;
        std::call_once(installed, [] {
            fast::Log::ClearConsumers();
            fast::Log::RegisterConsumer(std::make_unique<ErrorLog>());
        });
        fast::Log::Flush();
        const std::lock_guard lock(mutex_);
        first_[0] = '\0';
    }

    static std::string first_error()
    {
        fast::Log::Flush();
        const std::lock_guard lock(mutex_);
        return first_;
    }

    void Consume(const fast::Log::Entry &entry) override
    {
        const std::lock_guard lock(mutex_);
        if (entry.kind == fast::Log::Kind::Error && !first_[0])
            TEXT_COPY(first_, entry.message.c_str());
    }

  private:
    static inline std::mutex mutex_;
    static inline char first_[512];
};

template <class Entity> Entity *created(Entity *entity, const char *what)
{
    if (entity)
        return entity;
    const std::string cause = ErrorLog::first_error();
    throw std::runtime_error(std::string("Fast DDS cannot make ") + what + (cause.empty() ? "" : ": " + cause));
}

inline fast::DomainParticipantFactory &factory()
{
    return *fast::DomainParticipantFactory::get_instance();
}

inline rtps::Locator_t locator_of(const address &from)
{
    rtps::Locator_t locator(address_family(&from) == AF_INET6 ? LOCATOR_KIND_UDPv6 : LOCATOR_KIND_UDPv4,
                            address_port(&from));
    if (locator.kind == LOCATOR_KIND_UDPv6)
        memcpy(locator.address, &from.v6.sin6_addr, sizeof from.v6.sin6_addr);
    else
        memcpy(locator.address + 12, &from.v4.sin_addr, sizeof from.v4.sin_addr);
    return locator;
}

inline address address_of(const rtps::Locator_t &locator)
{
    address made;
    made.v6 = {};
    made.any.sa_family = locator.kind == LOCATOR_KIND_UDPv6 ? AF_INET6 : AF_INET;
    if (locator.kind == LOCATOR_KIND_UDPv6)
        memcpy(&made.v6.sin6_addr, locator.address, sizeof made.v6.sin6_addr);
    else
        memcpy(&made.v4.sin_addr, locator.address + 12, sizeof made.v4.sin_addr);
    return address_with_port(made, static_cast<uint16_t>(locator.port));
}
