#include "transport/zenoh/evidence.h"

#include "transport/zenoh/policies.h"
#include "transport/zenoh/settings.h"

#include <inttypes.h>

/* Zenoh copies a buffer into the socket, without a word, for a peer that cannot map it. */
static struct evidence judge_shared_memory(const struct zenoh_facts *facts)
{
    if (facts->from_socket)
        return evidence_make(PATH_CONTRADICTED,
                             "%" PRIu64 " sample%s came through the TCP socket, as when the ends do not share /dev/shm",
                             facts->from_socket, plural(facts->from_socket));
    if (!facts->from_memory)
        return evidence_make(PATH_UNVERIFIED, "no sample has arrived, and only one that does shows its path");
    return evidence_make(PATH_VERIFIED, "every sample arrived in Zenoh's shared memory%s, and TCP said only where",
                         facts->spec->config.zero_copy ? ", where it was written" : "");
}

static struct evidence judge_sockets(const struct zenoh_facts *facts)
{
    enum egress_kind asked = policies_use_tcp(facts->spec) ? EGRESS_TCP : EGRESS_UNICAST;
    if (facts->from_memory)
        return evidence_make(PATH_CONTRADICTED, "%" PRIu64 " sample%s arrived in shared memory", facts->from_memory,
                             plural(facts->from_memory));
    struct evidence evidence = egress_judge(&facts->egress, asked, facts->written_bytes);
    uint64_t bytes = facts->egress.by_kind[asked].bytes;
    bool compresses = zenoh_settings_compress(facts->spec);
    bool may_be_fewer = compresses || policies_drop(facts->spec);
    if (evidence.verdict == PATH_UNVERIFIED && may_be_fewer && bytes > 0 && bytes == facts->egress.flows.bytes &&
        facts->from_socket > 0)
        return evidence_make(PATH_VERIFIED,
                             "all that Zenoh sent left by %s: %" PRIu64 " bytes of %" PRIu64 ", as it %s",
                             egress_names[asked], bytes, facts->written_bytes,
                             compresses ? "compresses" : "drops what its queue cannot hold");
    if (evidence.verdict == PATH_VERIFIED)
        TEXT_APPEND(evidence.text, ", and no sample arrived in shared memory");
    return evidence;
}

struct evidence zenoh_judge(const struct zenoh_facts *facts)
{
    return policies_share_memory(facts->spec) ? judge_shared_memory(facts) : judge_sockets(facts);
}
