/* A flow describes one direction's messages in a step. The sender and its receivers read it alike. */
#pragma once

#include "base/pacer.h"
#include "idl/control.h"
#include "transport/transport.h"

#define STAMP_ALL UINT64_MAX
#define WARMUP_AUTOMATIC UINT64_MAX /* until the rate is known */

static inline bool flow_exists(const ddsweep_Flow *flow)
{
    return flow->count > 0;
}

static inline struct pacer flow_pacer(const ddsweep_Flow *flow)
{
    return (struct pacer){flow->start_ns, flow->rate, flow->tick_rate};
}

/* When a timed message was due. Without a schedule, that is when it was sent. */
static inline uint64_t flow_due_ns(const ddsweep_Flow *flow, uint64_t index, uint64_t timestamp_ns)
{
    struct pacer pacer = flow_pacer(flow);
    return flow->rate ? pacer_due_ns(&pacer, flow->warmup + index) : timestamp_ns;
}

/* Packs go to the topics in turn. Order holds only within a topic, so each has its own numbering for the sequence
 * tracker. */
static inline uint32_t flow_topic(const ddsweep_Flow *flow, uint32_t topics, uint64_t index)
{
    return topics > 1 ? (uint32_t)(index / flow->pack % topics) : 0;
}

/* How many of a phase's first `count` messages are on the topic. */
static inline uint64_t flow_count_in_topic(const ddsweep_Flow *flow, uint32_t topics, uint32_t topic, uint64_t count)
{
    uint64_t packs = count / flow->pack, last = packs % topics;
    uint64_t whole_rounds = packs / topics * flow->pack;
    if (topic < last)
        return whole_rounds + flow->pack;
    if (topic == last)
        return whole_rounds + count % flow->pack;
    return whole_rounds;
}

static inline uint64_t flow_number_in_topic(const ddsweep_Flow *flow, uint32_t topics, uint64_t index)
{
    return topics > 1 ? index / flow->pack / topics * flow->pack + index % flow->pack : index;
}
