#include "transport/wire.h"

#include "transport/pattern.h"

#include <string.h>

/* Each list names the members that the two forms have alike, so that one list serves both directions. */
#define ENDPOINT_MEMBERS(each) each(cookie) each(ipv4) each(ipv6) each(group) each(port) each(group_port)

#define EVIDENCE_MEMBERS(each) each(verdict) each(text)

/* clang-format off */
#define LINK_MEMBERS(each) \
    each(number) each(transport) each(first_cookie) each(last_cookie) each(echoer) each(connection) each(connections) \
    each(port_offset) each(topics) each(instances) each(max_size) each(run_max_size) each(payload) each(two_way) \
    each(streaming) each(touch) each(zero_copy) each(reliable) each(yield) each(protection) each(compression) \
    each(compression_level) each(loss_ppm) each(ipv6) each(batch) each(tcp_delay) each(batch_bytes) \
    each(fragment_bytes) each(output_buffers) each(send_buffer) each(receive_buffer) each(group) each(multicast_ttl) \
    each(depth) each(segment) each(memory_id) \
    POLICY_MEMBERS(each, qos.writer) POLICY_MEMBERS(each, qos.reader)

/* NOLINTBEGIN(bugprone-macro-parentheses): `side` is the path to a member */
#define POLICY_MEMBERS(each, side) \
    each(side.reliability) each(side.history) each(side.depth) each(side.max_samples) each(side.max_instances) \
    each(side.max_samples_per_instance) each(side.durability) each(side.deadline) each(side.latency_budget) \
    each(side.liveliness) each(side.lease_duration) each(side.lifespan) each(side.destination_order) \
    each(side.ownership) each(side.ownership_strength) each(side.transport_priority)

#define COPY(member) \
    _Static_assert(sizeof to.member == sizeof from->member, #member " differs from its form on the wire"); \
    memcpy(&to.member, &from->member, sizeof to.member);
/* NOLINTEND(bugprone-macro-parentheses) */
/* clang-format on */

_Static_assert((int)PROTECTION_ENCRYPT == ddsweep_ENCRYPTED && (int)COMPRESSION_LZ4 == ddsweep_LZ4 &&
                   (int)PATH_CONTRADICTED == ddsweep_PATH_CONTRADICTED,
               "the enumerations are numbered as on the wire");

ddsweep_Endpoint endpoint_to_wire(struct endpoint endpoint)
{
    const struct endpoint *from = &endpoint;
    ddsweep_Endpoint to = {0};
    ENDPOINT_MEMBERS(COPY)
    return to;
}

struct endpoint endpoint_from_wire(ddsweep_Endpoint endpoint)
{
    const ddsweep_Endpoint *from = &endpoint;
    struct endpoint to = {0};
    ENDPOINT_MEMBERS(COPY)
    return to;
}

ddsweep_Evidence evidence_to_wire(struct evidence evidence)
{
    const struct evidence *from = &evidence;
    ddsweep_Evidence to = {0};
    EVIDENCE_MEMBERS(COPY)
    return to;
}

struct evidence evidence_from_wire(ddsweep_Evidence evidence)
{
    const ddsweep_Evidence *from = &evidence;
    struct evidence to = {0};
    EVIDENCE_MEMBERS(COPY)
    return to;
}

ddsweep_Link link_config_to_wire(const struct link_config *from)
{
    ddsweep_Link to = {.publisher = endpoint_to_wire(from->publisher), .spin = from->wait == WAIT_SPIN};
    LINK_MEMBERS(COPY)
    if (from->typed)
        to.payload = PATTERN_TYPED;
    return to;
}

struct link_config link_config_from_wire(const ddsweep_Link *from)
{
    struct link_config to = {.publisher = endpoint_from_wire(from->publisher),
                             .wait = from->spin ? WAIT_SPIN : WAIT_BLOCK};
    LINK_MEMBERS(COPY)
    to.typed = from->payload == PATTERN_TYPED;
    if (to.typed)
        to.payload = PATTERN_ZEROS;
    return to;
}
