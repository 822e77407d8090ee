// One set of headers and names for Fast DDS 2.9 and 3.
#pragma once

#include <fastdds/dds/domain/DomainParticipant.hpp>
#include <fastdds/dds/domain/DomainParticipantFactory.hpp>
#include <fastdds/dds/publisher/DataWriter.hpp>
#include <fastdds/dds/publisher/Publisher.hpp>
#include <fastdds/dds/subscriber/DataReader.hpp>
#include <fastdds/dds/subscriber/DataReaderListener.hpp>
#include <fastdds/dds/subscriber/SampleInfo.hpp>
#include <fastdds/dds/subscriber/Subscriber.hpp>

#ifdef FASTRTPS_VERSION_MAJOR
#include <fastdds/rtps/transport/ChainingTransport.h>
#include <fastdds/rtps/transport/UDPv4TransportDescriptor.h>
#include <fastdds/rtps/transport/UDPv6TransportDescriptor.h>
#include <fastdds/rtps/transport/shared_mem/SharedMemTransportDescriptor.h>
#include <fastrtps/utils/IPLocator.h>
#else
#include <fastdds/rtps/transport/ChainingTransport.hpp>
#include <fastdds/rtps/transport/UDPv4TransportDescriptor.hpp>
#include <fastdds/rtps/transport/UDPv6TransportDescriptor.hpp>
#include <fastdds/rtps/transport/shared_mem/SharedMemTransportDescriptor.hpp>
#include <fastdds/utils/IPLocator.hpp>
#endif

namespace fast = eprosima::fastdds::dds;
namespace transport = eprosima::fastdds::rtps;

#ifdef FASTRTPS_VERSION_MAJOR
namespace rtps = eprosima::fastrtps::rtps;
using Duration = eprosima::fastrtps::Duration_t;
using ReturnCode = eprosima::fastrtps::types::ReturnCode_t;
using Datagram = const rtps::octet *;

inline bool succeeded(const ReturnCode &code)
{
    return code == ReturnCode::RETCODE_OK;
}

inline Duration &heartbeat_period(fast::DataWriterQos &qos)
{
    return qos.reliable_writer_qos().times.heartbeatPeriod;
}
#else
namespace rtps = eprosima::fastdds::rtps;
using Duration = fast::Duration_t;
using ReturnCode = fast::ReturnCode_t;
using Datagram = const std::vector<rtps::NetworkBuffer> &;

inline bool succeeded(ReturnCode code)
{
    return code == fast::RETCODE_OK;
}

inline Duration &heartbeat_period(fast::DataWriterQos &qos)
{
    return qos.reliable_writer_qos().times.heartbeat_period;
}
#endif

// Fast DDS 2.9 frees a deleted writer's unacknowledged samples without the writer's lock. A heartbeat that falls due
// meanwhile reads them, and never returns. So the history is emptied first, which takes the lock.
inline void delete_writer(fast::Publisher &publisher, fast::DataWriter *writer)
{
    writer->clear_history(nullptr);
    publisher.delete_datawriter(writer);
}
