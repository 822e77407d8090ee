/* The names in Cyclone 11's configuration, for parser.c alone. That series installs no header with them. A unit test
 * asks the library about each. A default is given only where ddsweep tells it from a user's choice. */
#pragma once

#include "transport/cyclone/internals/parser.h"

#include <limits.h>
#include <stddef.h>

/* clang-format off */
#define OF(...) ((const struct cfgelem[]){__VA_ARGS__, {NULL}})
#define TEXT(name) {name, NULL, NULL, 1, NULL, true}
#define TEXT_OR(name, value) {name, NULL, NULL, 1, value, true}
#define TEXT_WITH(name, ...) {name, NULL, OF(__VA_ARGS__), 1, NULL, true}
#define GROUP(name, ...) {name, OF(__VA_ARGS__), NULL, 1}
#define EMPTY_WITH(name, ...) {name, NULL, OF(__VA_ARGS__), 1}
#define MANY_WITH(name, ...) {name, NULL, OF(__VA_ARGS__), INT_MAX}
#define MOVED(name, path) {name, .moved_to = "CycloneDDS/Domain" path}
#define COSTS GROUP("AddrsetCosts", \
    TEXT("uc"), TEXT("mc"), TEXT("ssm"), TEXT("delivered"), TEXT("discarded"), TEXT("redundant_psmx"))
#define LIBRARY TEXT_WITH("Library", TEXT("path"), TEXT("initFunction"), TEXT("finalizeFunction"))

static const struct cfgelem general[] = {
    GROUP("Interfaces",
        {"NetworkInterface", OF(COSTS),
            OF(TEXT_OR("autodetermine", "false"), TEXT_OR("name", ""), TEXT_OR("address", ""),
               TEXT_OR("priority", "default"), TEXT_OR("prefer_multicast", "false"),
               TEXT_OR("presence_required", "true"), TEXT_OR("multicast", "default"),
               TEXT_OR("allow_multicast", "default")), INT_MAX},
        MANY_WITH("PubSubMessageExchange", TEXT("type|name"), TEXT("library"), TEXT("priority"), TEXT("config"))),
    COSTS, TEXT_OR("|NetworkInterfaceAddress", "auto"), TEXT_OR("Transport", "default"), TEXT("UseIPv6"),
    TEXT("ExternalNetworkAddress"), TEXT("ExternalNetworkMask"), TEXT("DontRoute"), TEXT("RedundantNetworking"),
    TEXT("AllowMulticast"), TEXT("|PreferMulticast"), TEXT("MulticastTimeToLive"), TEXT("EnableMulticastLoopback"),
    TEXT("MulticastRecvNetworkInterfaceAddresses"), TEXT("MaxMessageSize"), TEXT("MaxRexmitMessageSize"),
    TEXT("FragmentSize"), TEXT_WITH("EntityAutoNaming", TEXT("seed")),
    {NULL}};

static const struct cfgelem discovery[] = {
    {"Peers", OF(MANY_WITH("Peer", TEXT("Address"), TEXT("PruneDelay"))), OF(TEXT("AddLocalhost")), 1},
    GROUP("Ports", TEXT("Base"), TEXT("DomainGain"), TEXT("ParticipantGain"), TEXT("MulticastMetaOffset"),
        TEXT("UnicastMetaOffset"), TEXT("MulticastDataOffset"), TEXT("UnicastDataOffset")),
    TEXT("Tag"), TEXT("ExternalDomainId"), TEXT("DSGracePeriod"), TEXT("ParticipantIndex"),
    TEXT("MaxAutoParticipantIndex"), TEXT("SPDPMulticastAddress"), TEXT("SPDPInterval"),
    TEXT("DefaultMulticastAddress"), TEXT("InitialLocatorPruneDelay"), TEXT("DiscoveredLocatorPruneDelay"),
    TEXT("LeaseDuration"),
#ifdef DDS_HAS_TOPIC_DISCOVERY
    TEXT("EnableTopicDiscoveryEndpoints"),
#endif
    {NULL}};

static const struct cfgelem internal[] = {
    /* Reliability */
    TEXT_WITH("HeartbeatInterval", TEXT("min"), TEXT("minsched"), TEXT("max")),
    TEXT("NackDelay"), TEXT("AckDelay"), TEXT("AutoReschedNackDelay"), TEXT("PreEmptiveAckDelay"), TEXT("LateAckMode"),
    TEXT("AccelerateRexmitBlockSize"), TEXT("RetransmitMerging"), TEXT("RetransmitMergingPeriod"),
    TEXT("MaxQueuedRexmitBytes"), TEXT("MaxQueuedRexmitMessages"), TEXT("PrioritizeRetransmit"),
    TEXT("MeasureHbToAckLatency"), TEXT("WriterLingerDuration"), TEXT("RetryOnRejectBestEffort"),
    GROUP("Watermarks", TEXT("WhcLow"), TEXT("WhcHigh"), TEXT("WhcHighInit"), TEXT("WhcAdaptive|WhcAdaptative")),
    GROUP("BurstSize", TEXT("MaxRexmit"), TEXT("MaxInitTransmit"), TEXT("MaxFragsRexmitSample")),
    /* Delivery */
    TEXT("DeliveryQueueMaxSamples"), TEXT("PrimaryReorderMaxSamples"), TEXT("SecondaryReorderMaxSamples"),
    TEXT("DefragUnreliableMaxSamples"), TEXT("DefragReliableMaxSamples"), TEXT("MaxSampleSize"), TEXT("|WriteBatch"),
    TEXT("SynchronousDeliveryPriorityThreshold"), TEXT("SynchronousDeliveryLatencyBound"), TEXT("GenerateKeyhash"),
    /* Sockets */
    EMPTY_WITH("SocketReceiveBufferSize", TEXT("min"), TEXT("max")),
    EMPTY_WITH("SocketSendBufferSize", TEXT("min"), TEXT("max")),
    TEXT_WITH("MultipleReceiveThreads", TEXT("maxretries")),
    TEXT("|AssumeMulticastCapable"), TEXT("UseMulticastIfMreqn"), TEXT("ExtendedPacketInfo"),
    /* Discovery */
    TEXT("BuiltinEndpointSet"), TEXT("MaxParticipants"), TEXT("SquashParticipants"), TEXT("SPDPResponseMaxDelay"),
    TEXT_WITH("RediscoveryBlacklistDuration", TEXT("enforce")),
    /* Debugging */
    TEXT_WITH("LivelinessMonitoring", TEXT("StackTraces"), TEXT("Interval")),
    {"ControlTopic", OF(TEXT("|Deaf"), TEXT("|Mute")), OF(TEXT("|Enable"), TEXT("|InitialReset")), 1},
    GROUP("Test", TEXT("XmitLossiness")),
    TEXT("MonitorPort"), TEXT("EnableExpensiveChecks"), TEXT("|ScheduleTimeRounding"),
    MOVED("MaxMessageSize", "/General/MaxMessageSize"), MOVED("FragmentSize", "/General/FragmentSize"),
    MOVED("LeaseDuration", "/Discovery/LeaseDuration"),
    MOVED("MinimumSocketReceiveBufferSize", "/Internal/SocketReceiveBufferSize[@min]"),
    MOVED("MinimumSocketSendBufferSize", "/Internal/SocketSendBufferSize[@min]"),
    {NULL}};

static const struct cfgelem domain[] = {
    MOVED("Id", "[@Id]"),
    {"General", general, NULL, 1}, {"Discovery", discovery, NULL, 1}, {"Internal|Unsupported", internal, NULL, 1},
    GROUP("Threads", {"Thread",
        OF(GROUP("Scheduling", TEXT("Class"), TEXT("Priority"), TEXT("Affinity")), TEXT("StackSize")),
        OF(TEXT("Name")), INT_MAX}),
    GROUP("Sizing", TEXT("ReceiveBufferSize"), TEXT("ReceiveBufferChunkSize")),
    GROUP("Compatibility", TEXT("StandardsConformance"), TEXT("ExplicitlyPublishQosSetToDefault"),
        TEXT("ManySocketsMode"), TEXT("AssumeRtiHasPmdEndpoints"), TEXT("ProtocolVersion"),
        TEXT("AllowInvalidTryConstruct"), TEXT("IgnoreTypeInformation")),
    GROUP("Tracing", TEXT("Category|EnableCategory"), TEXT("Verbosity"), TEXT("OutputFile"), TEXT("AppendToFile"),
        TEXT("PacketCaptureFile")),
    GROUP("SharedMemory", TEXT("|Enable"), TEXT("|Locator"), TEXT("|Prefix"), TEXT("|LogLevel")),
#ifdef DDS_HAS_SECURITY
    {"Security|DDSSecurity", OF(
        GROUP("Authentication", LIBRARY, TEXT("IdentityCertificate"), TEXT("IdentityCA"), TEXT("PrivateKey"),
            TEXT("Password"), TEXT("TrustedCADirectory"), TEXT("CRL"), TEXT("IncludeOptionalFields")),
        GROUP("AccessControl", LIBRARY, TEXT("PermissionsCA"), TEXT("Governance"), TEXT("Permissions")),
        GROUP("Cryptographic", LIBRARY)), NULL, INT_MAX},
#endif
#ifdef DDS_HAS_NETWORK_PARTITIONS
    GROUP("Partitioning",
        GROUP("NetworkPartitions", MANY_WITH("NetworkPartition", TEXT("Name"), TEXT("Address"), TEXT("Interface"))),
        GROUP("IgnoredPartitions", MANY_WITH("IgnoredPartition", TEXT("DCPSPartitionTopic"))),
        GROUP("PartitionMappings",
            MANY_WITH("PartitionMapping", TEXT("NetworkPartition"), TEXT("DCPSPartitionTopic")))),
#endif
#ifdef DDS_HAS_TCP
    GROUP("TCP", TEXT("Enable"), TEXT("NoDelay"), TEXT("Port"), TEXT("ReadTimeout"), TEXT("WriteTimeout"),
        TEXT("AlwaysUsePeeraddrForUnicast")),
#endif
#ifdef DDS_HAS_TCP_TLS
    GROUP("SSL", TEXT("Enable"), TEXT("CertificateVerification"), TEXT("VerifyClient"), TEXT("SelfSignedCertificates"),
        TEXT("KeystoreFile"), TEXT("KeyPassphrase"), TEXT("Ciphers"), TEXT("EntropyFile"), TEXT("MinimumTLSVersion")),
#endif
    {NULL}};

/* The sections may also stand outside <Domain>. One that this build lacks is then not found at its new path. */
const struct cfgelem parser_names = {"", OF({"CycloneDDS",
    OF({"Domain", domain, OF(TEXT_OR("Id", "any")), 1}, MOVED("DDSI2E|DDSI2", ""),
       MOVED("General", "/General"), MOVED("Discovery", "/Discovery"), MOVED("Internal|Unsupported", "/Internal"),
       MOVED("Threads", "/Threads"), MOVED("Sizing", "/Sizing"), MOVED("Compatibility", "/Compatibility"),
       MOVED("Tracing", "/Tracing"), MOVED("SharedMemory", "/SharedMemory"), MOVED("DDSSecurity", "/Security"),
       MOVED("Partitioning", "/Partitioning"), MOVED("TCP", "/TCP"), MOVED("SSL", "/SSL")),
    OF({"xmlns"}, {"xmlns:xsi"}, {"xsi:schemaLocation"}, {"xsi:noNamespaceSchemaLocation"}), 1})};
/* clang-format on */
