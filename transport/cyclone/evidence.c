#include "transport/cyclone/evidence.h"

#include <inttypes.h>

static struct evidence judge_shared_memory(const struct route_facts *facts)
{
    uint64_t datagrams = facts->seen.unicast.datagrams + facts->seen.multicast.datagrams;
    if (datagrams)
        return evidence_make(PATH_CONTRADICTED, "%" PRIu64 " writes sent %" PRIu64 " UDP datagrams",
                             facts->written.datagrams, datagrams);
    if (facts->loans && facts->serialized)
        return evidence_make(PATH_CONTRADICTED, "Cyclone DDS copied %" PRIu64 " loaned sample%s, against --zero-copy",
                             facts->serialized, plural(facts->serialized));
    if (facts->loans && !facts->watches_copies)
        return evidence_make(PATH_UNVERIFIED, "no loaned sample has arrived, so Cyclone DDS's copies were not counted");
    return evidence_make(PATH_VERIFIED, "the endpoints are on iceoryx, and no write sent a UDP datagram%s",
                         facts->loans ? " or copied its loaned sample" : "");
}

static struct evidence judge_udp(const struct route_facts *facts)
{
    bool multicast = facts->asked == ROUTE_MULTICAST;
    struct traffic right = multicast ? facts->seen.multicast : facts->seen.unicast;
    struct traffic wrong = multicast ? facts->seen.unicast : facts->seen.multicast;
    /* A reliable writer may send a heartbeat to one reader by unicast, so a little of that proves nothing. */
    if (wrong.datagrams > 0 &&
        (!multicast || (wrong.bytes >= facts->written.bytes && wrong.datagrams >= facts->written.datagrams)))
        return evidence_make(PATH_CONTRADICTED, "%" PRIu64 " datagrams went by %s, and %" PRIu64 " by %s",
                             wrong.datagrams, multicast ? "unicast" : "multicast", right.datagrams,
                             multicast ? "multicast" : "unicast");
    if (right.bytes < facts->written.bytes)
        return evidence_make(PATH_UNVERIFIED, "%" PRIu64 " of %" PRIu64 " bytes were seen to leave by UDP %s",
                             right.bytes, facts->written.bytes, multicast ? "multicast" : "unicast");
    return evidence_make(PATH_VERIFIED, multicast ? "every byte written left in UDP datagrams to the group"
                                                  : "every byte written left in UDP datagrams, none multicast");
}

static struct evidence judge_tcp(const struct route_facts *facts)
{
    const struct tcp_facts *tcp = &facts->tcp;
    bool tls = facts->asked == ROUTE_TLS;
    uint64_t datagrams = facts->seen.unicast.datagrams + facts->seen.multicast.datagrams;
    uint64_t bytes = tls && tcp->tls_bytes < tcp->bytes ? tcp->tls_bytes : tcp->bytes;
    if (datagrams)
        return evidence_make(PATH_CONTRADICTED, "the writes sent %" PRIu64 " UDP datagrams", datagrams);
    if (bytes < facts->written.bytes)
        return evidence_make(PATH_UNVERIFIED, "%" PRIu64 " of %" PRIu64 " bytes were seen to leave by %s", bytes,
                             facts->written.bytes, tls ? "TLS" : "TCP");
    if (!tls || !tcp->tls_version)
        return evidence_make(PATH_VERIFIED, "the kernel took every byte written on a TCP connection to each peer");
    return evidence_make(PATH_VERIFIED, "every byte written left on a TCP connection to each peer, in %s records (%s)",
                         tcp->tls_version, tcp->cipher);
}

/* A user's own governance may protect only submessages or payloads, which a datagram's first bytes do not show. */
static struct evidence judge_protection(const struct route_facts *facts, struct evidence evidence)
{
    bool encrypts = facts->protection == PROTECTION_ENCRYPT;
    const char *kind = encrypts ? "encrypted" : "signed";
    uint64_t bytes = encrypts ? facts->seen.encrypted_bytes : facts->seen.signed_bytes;
    if (!encrypts && facts->seen.encrypted_bytes)
        return evidence_make(PATH_CONTRADICTED, "the governance has messages encrypted, not just signed");
    if (bytes < facts->written.bytes)
        return evidence_make(PATH_UNVERIFIED, "%" PRIu64 " of %" PRIu64 " bytes were seen to leave in %s RTPS messages",
                             bytes, facts->written.bytes, kind);
    TEXT_APPEND(evidence.text, ", as RTPS messages %s by DDS Security (AES-%s)", kind, encrypts ? "GCM" : "GMAC");
    return evidence;
}

static struct evidence judge_transport(const struct route_facts *facts)
{
    if (facts->endpoints_share_memory != (facts->asked == ROUTE_SHARED_MEMORY))
        return evidence_make(PATH_CONTRADICTED, "Cyclone DDS says that the endpoints %s shared memory",
                             facts->endpoints_share_memory ? "use" : "do not use");
    if (route_is_tcp(facts->asked))
        return judge_tcp(facts);
    if (!facts->seen.sends_seen)
        return evidence_make(PATH_UNVERIFIED, "Cyclone DDS's calls to sendmsg could not be observed");
    struct evidence evidence = facts->asked == ROUTE_SHARED_MEMORY ? judge_shared_memory(facts) : judge_udp(facts);
    return facts->protection && evidence.verdict == PATH_VERIFIED ? judge_protection(facts, evidence) : evidence;
}

struct evidence dds_judge_route(const struct route_facts *facts)
{
    /* Another thread than the one that polls may deliver a link's first samples. */
    enum { WRITES_BEFORE_POLLING = 100 };
    struct evidence evidence = judge_transport(facts);
    if (evidence.verdict == PATH_VERIFIED && facts->spins && !facts->seen.polled &&
        facts->written.datagrams > WRITES_BEFORE_POLLING)
        return evidence_make(PATH_UNVERIFIED,
                             "--wait spin was asked for, but Cyclone's receive thread was not seen to poll");
    return evidence;
}
