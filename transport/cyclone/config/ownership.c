#include "transport/cyclone/config/ownership.h"

#include "transport/cyclone/config/settings.h"

#include <strings.h>

#define PORTS "ddsweep chooses the ports; move them with --domain-id or --port"
#define DISCOVERY "ddsweep's ends find each other by unicast, in the domain of --domain-id"
#define MULTICAST "discovery stays on unicast, and samples are multicast only with --transport multicast"
#define TRANSPORT "the test runs on another transport; choose that with --transport"
#define ADDRESS "each end uses the address of its one interface"
#define SHARED_MEMORY "ddsweep gives each link names of its own in shared memory"

/* The first section that matches applies. A NULL reason leaves the setting to the user. */
static const struct {
    const char *section, *reason;
} sections[] = {
    {"Discovery/Peers", "ddsweep calls only the hosts of --peer or --hosts"},
    {"Discovery/InitialLocatorPruneDelay", "ddsweep calls its peers until they answer, or --timeout has passed"},
    {"Discovery/Ports", PORTS},
    {"Discovery/ParticipantIndex", PORTS},
    {"Discovery/MaxAutoParticipantIndex", PORTS},
    {"TCP/Port", PORTS},
    {"Discovery/ExternalDomainId", DISCOVERY},
    {"Discovery/Tag", DISCOVERY},
    {"Discovery/SPDPMulticastAddress", DISCOVERY},
    {"Discovery/DefaultMulticastAddress", "the group is that of --mcast-rcv-addr"},
    {"General/AllowMulticast", MULTICAST},
    {"General/PreferMulticast", MULTICAST},
    {"General/MulticastRecvNetworkInterfaceAddresses", MULTICAST},
    {"Internal/AssumeMulticastCapable", MULTICAST},
    {"General/Interfaces/PubSubMessageExchange", SHARED_MEMORY},
    {"General/Interfaces", ADDRESS},
    {"General/NetworkInterfaceAddress", ADDRESS},
    {"General/ExternalNetworkAddress", ADDRESS},
    {"General/ExternalNetworkMask", ADDRESS},
    {"Partitioning", "it maps your own topics to addresses, which ddsweep does not send to"},
    {"General/Transport", TRANSPORT},
    {"General/UseIPv6", TRANSPORT},
    {"TCP/Enable", TRANSPORT},
    {"SSL/Enable", TRANSPORT},
    {"SharedMemory/Enable", TRANSPORT},
    {"SharedMemory/Locator", SHARED_MEMORY},
    {"SharedMemory/Prefix", SHARED_MEMORY},
    {"TCP/NoDelay", "Cyclone DDS 0.10 ignores it; the stock preset has Nagle's algorithm on, and the tuned one off"},
    {"SSL/Ciphers", NULL},
    {"SSL/MinimumTLSVersion", NULL},
    {"SSL", "TLS takes its keys and checks from --credentials and --no-verify"},
    {"Internal/MonitorPort", "every process of the test would listen on that one port"},
};

const char *ownership_reason(const char *path, const char *value, bool secured)
{
    if (secured && path_is_within(path, "Security"))
        return "--secure sets up DDS Security from --credentials";
    if (text_is(path, "Compatibility/ManySocketsMode") && strcasecmp(value, "none") == 0)
        return "ddsweep's ends need a unicast port each";
    if (text_is(path, "TCP/AlwaysUsePeeraddrForUnicast") && strcasecmp(value, "true") == 0)
        return "each of ddsweep's ends connects to the port on which the other listens";
    for (size_t i = 0; i < COUNT_OF(sections); i++)
        if (path_is_within(path, sections[i].section))
            return sections[i].reason;
    return NULL;
}
