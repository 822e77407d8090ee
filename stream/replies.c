#include "stream/replies.h"

#include "base/os/wake.h"

/* False if it must be tried again. */
static bool try_send(struct replies *replies, const struct reply *reply)
{
    enum send_result result = link_send(replies->link, reply->sequence, reply->timestamp_ns, reply->size);
    if (result == SEND_OK)
        replies->timed_sent += sequence_phase(reply->sequence) == PHASE_TIMED;
    if (result == SEND_FAILED) {
        fail(&replies->failure, "%s", replies->link->failure.text);
        wake_main();
    }
    return result != SEND_WOULD_BLOCK;
}

void replies_send(struct replies *replies, const struct reply *reply)
{
    uint64_t waiting = replies->queued - replies->dequeued;
    if (!replies->link || (waiting == 0 && try_send(replies, reply)) || waiting == REPLY_BACKLOG)
        return;
    replies->backlog[replies->queued++ % REPLY_BACKLOG] = *reply;
    if (waiting == 0)
        wake_main();
}

void replies_retry(struct replies *replies)
{
    while (replies_are_waiting(replies) && try_send(replies, &replies->backlog[replies->dequeued % REPLY_BACKLOG]))
        replies->dequeued++;
}
