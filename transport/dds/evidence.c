#include "transport/dds/evidence.h"

#include <inttypes.h>

static ddsweep_Evidence judge_shared_memory(const struct route_facts *facts)
{
    uint64_t datagrams = facts->seen.unicast.datagrams + facts->seen.multicast.datagrams;
    if (datagrams)
        return evidence_make(ddsweep_PATH_CONTRADICTED, "%" PRIu64 " writes sent %" PRIu64 " UDP datagrams",
                             facts->written.datagrams, datagrams);
    return evidence_make(ddsweep_PATH_VERIFIED, "the endpoints are on iceoryx, and no write sent a UDP datagram");
}

static ddsweep_Evidence judge_udp(const struct route_facts *facts)
{
    bool multicast = facts->asked == ROUTE_MULTICAST;
    struct traffic right = multicast ? facts->seen.multicast : facts->seen.unicast;
    struct traffic wrong = multicast ? facts->seen.unicast : facts->seen.multicast;
    /* A reliable writer may send a heartbeat to one reader by unicast, so a little of that proves nothing. */
    if (wrong.datagrams > 0 &&
        (!multicast || (wrong.bytes >= facts->written.bytes && wrong.datagrams >= facts->written.datagrams)))
        return evidence_make(ddsweep_PATH_CONTRADICTED, "%" PRIu64 " datagrams went by %s, and %" PRIu64 " by %s",
                             wrong.datagrams, multicast ? "unicast" : "multicast", right.datagrams,
                             multicast ? "multicast" : "unicast");
    if (right.bytes < facts->written.bytes)
        return evidence_make(ddsweep_PATH_UNVERIFIED, "%" PRIu64 " of %" PRIu64 " bytes were seen to leave by UDP %s",
                             right.bytes, facts->written.bytes, multicast ? "multicast" : "unicast");
    return evidence_make(ddsweep_PATH_VERIFIED, multicast ? "every byte written left in UDP datagrams to the group"
                                                          : "every byte written left in UDP datagrams, none multicast");
}

ddsweep_Evidence dds_judge_route(const struct route_facts *facts)
{
    if (facts->endpoints_share_memory != (facts->asked == ROUTE_SHARED_MEMORY))
        return evidence_make(ddsweep_PATH_CONTRADICTED, "Cyclone DDS says that the endpoints %s shared memory",
                             facts->endpoints_share_memory ? "use" : "do not use");
    if (!facts->seen.sends_seen)
        return evidence_make(ddsweep_PATH_UNVERIFIED, "Cyclone DDS's calls to sendmsg could not be observed");
    return facts->asked == ROUTE_SHARED_MEMORY ? judge_shared_memory(facts) : judge_udp(facts);
}
