#include "persistence/quorum/feeder.h"

#include "base/os/clock.h"
#include "base/os/wake.h"

#include <errno.h>
#include <sys/param.h>
#include <unistd.h>

#define REDIAL_NS (20 * MILLISECOND)

void feeder_hang_up(struct feeder *feeder)
{
    if (feeder->state != FEEDER_DOWN)
        close(feeder->socket);
    feeder->counts.interruptions += feeder->state == FEEDER_UP;
    feeder->state = FEEDER_DOWN;
    feeder->answer_length = 0;
    feeder->redial_ns = clock_now_ns() + REDIAL_NS;
}

struct pollfd feeder_watch(struct feeder *feeder, uint64_t now_ns)
{
    if (feeder->state == FEEDER_DOWN && address_family(&feeder->address) != AF_UNSPEC && now_ns >= feeder->redial_ns) {
        feeder->socket = store_connect(&feeder->address);
        feeder->state = feeder->socket < 0 ? FEEDER_DOWN : FEEDER_DIALLING;
        feeder->redial_ns = now_ns + REDIAL_NS;
    }
    return (struct pollfd){feeder->state == FEEDER_DOWN ? -1 : feeder->socket,
                           feeder->state == FEEDER_DIALLING ? POLLOUT : POLLIN};
}

/* A store that comes back gets all that is not stable and that it lacks. So its one position vouches for every earlier
 * message of the flight, whatever it missed of those that a majority had without it. */
static void take_answer(struct feeder *feeder)
{
    const struct store_counts *added = &feeder->answer.counts;
    struct store_counts *total = &feeder->counts.store;
    feeder->held = feeder->answer.record.position;
    if (feeder->state == FEEDER_GREETING) {
        feeder->offset = flight_seek(feeder->flight, feeder->held);
        feeder->state = FEEDER_UP;
        wake_main();
    }
    if (added->messages)
        feeder->counts.last_held_ns = clock_now_ns();
    total->messages += added->messages;
    total->disk_bytes += added->disk_bytes;
    total->commits += added->commits;
    total->resident_bytes = MAX(total->resident_bytes, added->resident_bytes);
}

void feeder_hear(struct feeder *feeder)
{
    if (feeder->state == FEEDER_DIALLING) {
        feeder->state = FEEDER_GREETING;
        if (!store_say(feeder->socket, RECORD_HELLO, feeder->run_id, PUBLISHER_COOKIE))
            feeder_hang_up(feeder);
        return;
    }
    while (feeder->state != FEEDER_DOWN) {
        ssize_t got = recv(feeder->socket, (uint8_t *)&feeder->answer + feeder->answer_length,
                           sizeof feeder->answer - feeder->answer_length, 0);
        if (got < 0 && errno == EAGAIN)
            return;
        if (got > 0 && (feeder->answer_length += (size_t)got) < sizeof feeder->answer)
            continue;
        feeder->answer_length = 0;
        if (got > 0 && feeder->answer.record.kind == RECORD_HELD &&
            feeder->answer.record.position <= feeder->flight->sent)
            take_answer(feeder);
        else
            feeder_hang_up(feeder);
    }
}

void feeder_push(struct feeder *feeder, size_t most_behind)
{
    uint64_t head = feeder->flight->head;
    if (feeder->state != FEEDER_UP || feeder->offset == head)
        return;
    ssize_t sent =
        send(feeder->socket, flight_record(feeder->flight, feeder->offset), head - feeder->offset, MSG_NOSIGNAL);
    feeder->offset += (uint64_t)MAX(sent, 0);
    if ((sent < 0 && errno != EAGAIN) || head - feeder->offset > most_behind)
        feeder_hang_up(feeder);
}
