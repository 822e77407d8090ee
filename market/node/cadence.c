#include "market/node/cadence.h"

#include "base/os/clock.h"
#include "market/wire/codec.h"
#include "transport/flow.h"

#include <sys/param.h>

struct cadence cadence_start(struct pace pace, uint64_t tick_rate, uint64_t now_ns)
{
    struct cadence cadence = {.flow = {.count = pace.rate ? UINT64_MAX : 0,
                                       .rate = pace.rate == RATE_FLAT_OUT ? 0 : pace.rate,
                                       .tick_rate = tick_rate,
                                       .start_ns = now_ns,
                                       .stamp_rate = pace.stamp_rate == RATE_FLAT_OUT ? STAMP_ALL : pace.stamp_rate}};
    cadence.stamps = stamps_start(&cadence.flow);
    return cadence;
}

uint64_t cadence_due(struct cadence *cadence, uint64_t now_ns, uint64_t most)
{
    struct pacer pacer = flow_pacer(&cadence->flow);
    if (!flow_exists(&cadence->flow))
        return 0;
    stamps_on_clock_read(&cadence->stamps, &cadence->flow, cadence->position, most, now_ns);
    uint64_t due = pacer.rate_hz ? pacer_due_count(&pacer, now_ns) : UINT64_MAX;
    return MIN(due - MIN(due, cadence->position), most);
}

uint64_t cadence_next_ns(const struct cadence *cadence)
{
    return flow_exists(&cadence->flow) ? flow_due_ns(&cadence->flow, cadence->position, 0) : NEVER;
}

uint64_t cadence_lag_ns(const struct cadence *cadence, uint64_t now_ns)
{
    return cadence->flow.rate ? now_ns - MIN(now_ns, cadence_next_ns(cadence)) : 0;
}

bool cadence_send(struct cadence *cadence, struct fifo *queue, struct message *message, const struct content *content,
                  size_t bound)
{
    struct field stamp;
    bool stamped = cadence->position == cadence->stamps.next;
    if (stamped) {
        stamp = (struct field){stamp_id(message->kind), FIELD_UINT, .natural = clock_now_ns()};
        message->flags |= FLAG_TIMED;
        message->due_ns = flow_due_ns(&cadence->flow, cadence->position, stamp.natural);
        stamps_advance(&cadence->stamps, &cadence->flow);
    }
    cadence->position++;
    uint8_t *body = fifo_begin(queue, message, bound);
    fifo_finish(queue, encode_content(body, content, message_domain(message), stamped ? &stamp : NULL));
    return stamped;
}
