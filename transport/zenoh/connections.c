#include "transport/zenoh/connections.h"

#include "base/os/clock.h"
#include "transport/modules/egress.h"

#include <linux/sock_diag.h>
#include <linux/sockios.h>
#include <poll.h>
#include <sys/ioctl.h>
#include <sys/param.h>

void connections_refresh(struct connections *connections)
{
    uint64_t generation = egress_generation();
    if (generation == connections->generation)
        return;
    int sockets[MAX_SUBSCRIBERS];
    size_t count = egress_list_connections(connections->spec, connections->since, sockets, COUNT_OF(sockets));
    if (count != connections->count || memcmp(sockets, connections->sockets, count * sizeof *sockets) != 0)
        connections->changes++;
    memcpy(connections->sockets, sockets, count * sizeof *sockets);
    connections->count = count;
    connections->generation = generation;
    connections->credit = 0;
}

/* Asking also tells the kernel that the buffer is too small, which is what makes it grow. */
static bool is_writable(int socket)
{
    struct pollfd wanted = {.fd = socket, .events = POLLOUT};
    return poll(&wanted, 1, 0) > 0;
}

/* Half of the free buffer, since the kernel counts its own overhead there too. */
static size_t room_of(int socket, size_t wanted)
{
    uint32_t memory[SK_MEMINFO_VARS] = {0};
    if (!is_writable(socket))
        return 0;
    if (getsockopt(socket, SOL_SOCKET, SO_MEMINFO, memory, &(socklen_t){sizeof memory}) != 0)
        return wanted;
    uint32_t size = memory[SK_MEMINFO_SNDBUF];
    size_t room = (size - MIN(memory[SK_MEMINFO_WMEM_QUEUED], size)) / 2;
    int unsent = 0;
    if (room < wanted && ioctl(socket, SIOCOUTQNSD, &unsent) == 0 && unsent == 0)
        return wanted;
    return room;
}

bool connections_reserve(struct connections *connections, size_t bytes)
{
    if (connections->credit < bytes) {
        connections->credit = connections->count ? SIZE_MAX : 0;
        for (size_t i = 0; i < connections->count && connections->credit >= bytes; i++) {
            size_t room = room_of(connections->sockets[i], bytes);
            connections->credit = MIN(connections->credit, room);
        }
    }
    if (connections->credit < bytes)
        return false;
    connections->credit -= bytes;
    return true;
}

void connections_await_close(const struct link_spec *spec, uint64_t since)
{
    uint64_t deadline_ns = clock_now_ns() + MIN(spec->timeout_ns / 4, SECOND);
    int socket;
    while (egress_list_connections(spec, since, &socket, 1) > 0 && clock_now_ns() < deadline_ns)
        clock_sleep_ns(MILLISECOND);
}

/* Zenoh has close() wait ten seconds for what is unsent. Without that, the kernel sends it afterwards. */
void connections_abandon(const struct link_spec *spec, uint64_t since)
{
    int sockets[MAX_SUBSCRIBERS];
    size_t count = egress_list_connections(spec, since, sockets, COUNT_OF(sockets));
    for (size_t i = 0; i < count; i++) {
        setsockopt(sockets[i], SOL_SOCKET, SO_LINGER, &(struct linger){0}, sizeof(struct linger));
        if (!is_writable(sockets[i]))
            shutdown(sockets[i], SHUT_RDWR);
    }
}
