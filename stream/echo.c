#include "stream/echo.h"

#include "stream/arrival.h"

static uint64_t arrival_ns(const struct sample *header)
{
    return header->timestamp_ns ? clock_now_ns() : 0;
}

void echo_ping(struct sink *sink, const struct sample *ping, const uint8_t *payload)
{
    const struct sample header = *ping;
    /* The echo carries the ping's timestamp back, so the publisher times the round trip on its own clock. */
    struct reply echo = {header.sequence, header.timestamp_ns, sink->inbound->size};
    uint64_t now_ns;
    arrival_verify(sink, payload, header.sequence);
    if (sink->echo_precedes_clock) {
        replies_send(&sink->replies, &echo);
        now_ns = arrival_ns(&header);
    } else {
        now_ns = arrival_ns(&header);
        replies_send(&sink->replies, &echo);
    }
    /* The counting comes last, so that it is done while the echo travels. */
    arrival_record(sink, &header, now_ns);
}

/* Whichever goes first delays the other: the clock reading would lengthen the round trip, and the send would lengthen
 * the measured one-way time. So the cheaper goes first, and on a spinning ring that is the send. */
bool echo_precedes_clock(const struct link_config *config)
{
    bool send_is_a_store = transport_find(config->transport)->traits & SENDS_BY_STORING;
    return send_is_a_store && config->wait == WAIT_SPIN && !config->yield && !config->touch;
}
