#include "persistence/quorum/replica.h"

#include "base/os/clock.h"
#include "base/os/wake.h"

#include <errno.h>
#include <sys/param.h>
#include <unistd.h>

#define RECONNECT_NS (20 * MILLISECOND)

void replica_disconnect(struct replica *replica)
{
    if (replica->state != REPLICA_DOWN)
        close(replica->socket);
    replica->counts.interruptions += replica->state == REPLICA_UP;
    replica->state = REPLICA_DOWN;
    replica->answer_length = 0;
    replica->reconnect_ns = clock_now_ns() + RECONNECT_NS;
}

struct pollfd replica_pollfd(struct replica *replica, uint64_t now_ns)
{
    if (replica->state == REPLICA_DOWN && address_family(&replica->address) != AF_UNSPEC &&
        now_ns >= replica->reconnect_ns) {
        replica->socket = store_connect(&replica->address);
        replica->state = replica->socket < 0 ? REPLICA_DOWN : REPLICA_CONNECTING;
        replica->reconnect_ns = now_ns + RECONNECT_NS;
    }
    return (struct pollfd){replica->state == REPLICA_DOWN ? -1 : replica->socket,
                           replica->state == REPLICA_CONNECTING ? POLLOUT : POLLIN};
}

/* A store that reconnects is sent every unstable message that it lacks. So the position that it acknowledges covers
 * all earlier messages in flight, even if it missed some that became stable without it. */
static void take_answer(struct replica *replica)
{
    const struct store_counts *added = &replica->answer.counts;
    struct store_counts *total = &replica->counts.store;
    replica->held = replica->answer.record.position;
    if (replica->state == REPLICA_GREETING) {
        replica->offset = flight_seek(replica->flight, replica->held);
        replica->state = REPLICA_UP;
        wake_main();
    }
    if (added->messages)
        replica->counts.last_held_ns = clock_now_ns();
    total->messages += added->messages;
    total->disk_bytes += added->disk_bytes;
    total->commits += added->commits;
    total->resident_bytes = MAX(total->resident_bytes, added->resident_bytes);
}

void replica_on_ready(struct replica *replica)
{
    if (replica->state == REPLICA_CONNECTING) {
        replica->state = REPLICA_GREETING;
        if (!store_send_record(replica->socket, RECORD_HELLO, replica->run_id, PUBLISHER_COOKIE))
            replica_disconnect(replica);
        return;
    }
    while (replica->state != REPLICA_DOWN) {
        ssize_t got = recv(replica->socket, (uint8_t *)&replica->answer + replica->answer_length,
                           sizeof replica->answer - replica->answer_length, 0);
        if (got < 0 && errno == EAGAIN)
            return;
        if (got > 0)
            replica->answer_length += (size_t)got;
        if (got > 0 && replica->answer_length < sizeof replica->answer)
            continue;
        replica->answer_length = 0;
        if (got > 0 && replica->answer.record.kind == RECORD_HELD &&
            replica->answer.record.position <= replica->flight->sent)
            take_answer(replica);
        else
            replica_disconnect(replica);
    }
}

void replica_push(struct replica *replica, size_t most_behind)
{
    uint64_t head = replica->flight->head;
    if (replica->state != REPLICA_UP || replica->offset == head)
        return;
    ssize_t sent =
        send(replica->socket, flight_record(replica->flight, replica->offset), head - replica->offset, MSG_NOSIGNAL);
    replica->offset += (uint64_t)MAX(sent, 0);
    if ((sent < 0 && errno != EAGAIN) || head - replica->offset > most_behind)
        replica_disconnect(replica);
}
