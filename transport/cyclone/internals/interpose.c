#include "transport/cyclone/internals/interpose.h"

#include "base/os/clock.h"
#include "base/os/cpu.h"
#include "base/os/net.h"
#include "base/random.h"
#include "transport/cyclone/internals/ingress.h"
#include "transport/cyclone/internals/known.h"
#include "transport/cyclone/internals/polling.h"
#include "transport/cyclone/internals/release.h"
#include "transport/cyclone/internals/tcp.h"
#include "transport/interface_proof.h"
#include "transport/network_log.h"

#include <stdatomic.h>

enum {
    MAX_SOCKETS = 512,
    MULTICAST_PROBE_BYTES = 16,
    /* A receive thread that never delivers a sample itself stops logging after this many datagrams. */
    ARRIVALS_TRACED = 1000,
};

/* These are global because the C library's functions take no context argument. */
static struct blocking_calls next;
static ssize_t (*next_sendmsg)(int, const struct msghdr *, int);

static struct {
    atomic_uint pollers, links; /* a bit for each kind that polls; how many are open */
    atomic_bool yield, polled, sends_seen, receives_seen;
    atomic_uint loss_ppm;
    atomic_int sockets[MAX_SOCKETS];                    /* those that have a thread of their own; 0 is a free slot */
    atomic_uint_fast64_t datagrams[2], bytes[2];        /* sent by Cyclone's sendq thread: unicast, multicast */
    atomic_uint_fast64_t signed_bytes, encrypted_bytes; /* likewise */
} shared;

static _Thread_local struct {
    uint64_t random;
    bool known, delivering;
    bool on_fast_path; /* it receives samples, so its datagrams are no longer logged */
    unsigned arrivals;
    struct observations *writing;
    atomic_int *socket_slot; /* its socket's slot in shared.sockets, until the link ends */
    int socket;
    enum cyclone_thread role;
} this_thread;

__attribute__((constructor(101))) static void find_next(void)
{
    blocking_calls_find(&next);
    *(void **)&next_sendmsg = dlsym(RTLD_NEXT, "sendmsg");
}

static void identify_thread(void)
{
    if (this_thread.known)
        return;
    this_thread.known = true;
    this_thread.random = clock_now_ns();
    this_thread.role = cyclone_thread_of_caller();
}

/* The pollers, as bits, under any of which the calling thread polls its sockets. */
static unsigned pollers_of_thread(void)
{
    static const unsigned pollers[THREAD_SEND_QUEUE + 1] = {[THREAD_UNICAST] = 1U << POLL_UNICAST,
                                                            [THREAD_MULTICAST] = 1U << POLL_MULTICAST,
                                                            [THREAD_WAITSET] = 1U << POLL_UNICAST |
                                                                               1U << POLL_MULTICAST | 1U << POLL_TCP};
    return pollers[this_thread.role];
}

/* Only a thread that has delivered a sample polls, so idle ends leave the cores to discovery. */
static bool should_poll(unsigned pollers, uint64_t tries)
{
    if (!this_thread.delivering || !(shared.pollers & pollers))
        return false;
    if (!shared.polled)
        shared.polled = true;
    if (tries > 0 && shared.yield)
        sched_yield();
    return true;
}

static bool polls_own_socket(uint64_t tries)
{
    return this_thread.socket_slot && *this_thread.socket_slot == this_thread.socket &&
           should_poll(pollers_of_thread(), tries);
}

static bool polls_waitset(uint64_t tries)
{
    return this_thread.role == THREAD_WAITSET && should_poll(pollers_of_thread(), tries);
}

static bool polls_semaphore(uint64_t tries)
{
    return should_poll(1U << POLL_ICEORYX, tries);
}

static void enter_fast_path(void)
{
    this_thread.on_fast_path = true;
    ingress_stop();
}

static void register_socket(int socket)
{
    this_thread.socket = socket;
    for (int i = 0; !this_thread.socket_slot && i < MAX_SOCKETS; i++)
        if (atomic_compare_exchange_strong(&shared.sockets[i], &(int){0}, socket))
            this_thread.socket_slot = &shared.sockets[i];
}

/* The slow path, which logs the sender: for control messages, discovery, and a thread's first sample. */
static ssize_t receive_and_log(int socket, struct msghdr *message, int flags)
{
    if (!shared.receives_seen)
        shared.receives_seen = true;
    if (cyclone_thread_has_own_socket(this_thread.role))
        register_socket(socket);
    ssize_t received = ingress_receive(next.recvmsg, socket, message, flags);
    if (received > 0 && cyclone_thread_has_own_socket(this_thread.role) && ++this_thread.arrivals == ARRIVALS_TRACED)
        enter_fast_path();
    return received;
}

ssize_t recvmsg(int socket, struct msghdr *message, int flags)
{
    if (!next.recvmsg)
        find_next();
    identify_thread();
    if (!release_is_known || !cyclone_thread_receives(this_thread.role))
        return next.recvmsg(socket, message, flags);
    ssize_t received = this_thread.on_fast_path ? polling_recvmsg(&next, polls_own_socket, socket, message, flags)
                                                : receive_and_log(socket, message, flags);
    if (received < 0)
        network_log_failure("recvmsg", errno, NULL);
    /* interpose_end has shut the socket down. Cyclone 11 would abort on a datagram without a sender, and every release
     * passes over this error in silence. */
    if (received == 0 && message->msg_namelen == 0 && this_thread.socket_slot) {
        errno = EBADF;
        return -1;
    }
    return received;
}

int sem_wait(sem_t *semaphore)
{
    if (!next.sem_wait)
        find_next();
    return polling_sem_wait(&next, polls_semaphore, semaphore);
}

int select(int count, fd_set *readable, fd_set *writable, fd_set *broken, struct timeval *timeout)
{
    if (!next.select)
        find_next();
    if (!release_is_known || !select_is_of_waitset(readable, writable, broken, timeout))
        return next.select(count, readable, writable, broken, timeout);
    tcp_hide_outbound(readable, count);
    int found = polling_select(&next, polls_waitset, count, readable);
    if (found > 0)
        tcp_await_opened(readable, count);
    return found;
}

int epoll_wait(int set, struct epoll_event *events, int capacity, int timeout)
{
    if (!next.epoll_wait)
        find_next();
    return polling_epoll_wait(&next, polls_waitset, set, events, capacity, timeout);
}

/* After its RTPS header, a protected message has an SRTPS_PREFIX, which starts with the kind of transformation. */
static void count_protected(const struct msghdr *message, size_t length)
{
    enum { SUBMESSAGE_AT = 20, KIND_AT = 27, SRTPS_PREFIX = 0x33, GMAC_128 = 1, GCM_128, GMAC_256, GCM_256 };
    const uint8_t *bytes =
        message->msg_iovlen && message->msg_iov->iov_len > KIND_AT ? message->msg_iov->iov_base : NULL;
    if (!bytes || bytes[SUBMESSAGE_AT] != SRTPS_PREFIX)
        return;
    size_t signed_bytes = bytes[KIND_AT] == GMAC_128 || bytes[KIND_AT] == GMAC_256 ? length : 0;
    size_t encrypted_bytes = bytes[KIND_AT] == GCM_128 || bytes[KIND_AT] == GCM_256 ? length : 0;
    if (this_thread.writing) {
        this_thread.writing->signed_bytes += signed_bytes;
        this_thread.writing->encrypted_bytes += encrypted_bytes;
    } else if (this_thread.role == THREAD_SEND_QUEUE) {
        shared.signed_bytes += signed_bytes;
        shared.encrypted_bytes += encrypted_bytes;
    }
}

ssize_t sendmsg(int socket, const struct msghdr *message, int flags)
{
    if (!next_sendmsg)
        find_next();
    if (!release_is_known)
        return next_sendmsg(socket, message, flags);
    size_t length = 0;
    for (size_t i = 0; i < message->msg_iovlen; i++)
        length += message->msg_iov[i].iov_len;
    bool dropped = this_thread.writing && random_chance(&this_thread.random, shared.loss_ppm);
    ssize_t sent = dropped ? (ssize_t)length : next_sendmsg(socket, message, flags);
    identify_thread();
    if (!shared.sends_seen)
        shared.sends_seen = true;
    /* Cyclone 11 tries whether loopback can multicast, and a refusal is no fault of the network. */
    bool is_probe = length == MULTICAST_PROBE_BYTES && message->msg_name && address_is_multicast(message->msg_name);
    if (sent < 0 && !is_probe)
        network_log_failure("sendmsg", errno, message->msg_name);
    /* EPERM is a firewall dropping it on the way out: lost, but on this path. */
    if (!message->msg_name || (sent < 0 && errno != EPERM))
        return sent;
    count_protected(message, length);
    bool multicast = address_is_multicast(message->msg_name);
    if (this_thread.writing) {
        struct traffic *traffic = multicast ? &this_thread.writing->multicast : &this_thread.writing->unicast;
        traffic->datagrams++;
        if (this_thread.writing->sends_to_trace > 0) {
            this_thread.writing->sends_to_trace--;
            egress_flows_add(this_thread.writing->flows, socket, message->msg_name);
        }
        traffic->bytes += length;
    } else if (this_thread.role == THREAD_SEND_QUEUE) {
        shared.datagrams[multicast]++;
        shared.bytes[multicast] += length;
    }
    return sent;
}

void interpose_begin(enum poller poller, bool yield, uint32_t loss_ppm)
{
    if (shared.links++ == 0) {
        shared.polled = false;
        shared.datagrams[0] = shared.datagrams[1] = shared.bytes[0] = shared.bytes[1] = 0;
        shared.signed_bytes = shared.encrypted_bytes = 0;
    }
    shared.loss_ppm = loss_ppm;
    shared.yield = yield;
    if (poller != POLL_NOTHING && release_is_known)
        shared.pollers |= 1U << poller;
}

static uint16_t port_of(int socket)
{
    union address own = {.v6 = {0}};
    socklen_t length = sizeof own;
    return getsockname(socket, &own.any, &length) == 0 ? ntohs(own.v4.sin_port) : 0;
}

void interpose_end(uint16_t port, uint16_t group_port)
{
    bool last = --shared.links == 0;
    if (last)
        shared.pollers = 0;
    for (int i = 0; i < MAX_SOCKETS; i++) {
        int socket = shared.sockets[i];
        if (socket && (last || port_of(socket) == port || port_of(socket) == group_port)) {
            shared.sockets[i] = 0;
            shutdown(socket, SHUT_RD);
        }
    }
}

void interpose_writing(struct observations *seen)
{
    this_thread.writing = seen;
}

void interpose_delivering(void)
{
    if (this_thread.delivering)
        return;
    if (shared.pollers)
        cpu_give_way(true);
    this_thread.delivering = true;
    identify_thread();
    if (shared.pollers & pollers_of_thread())
        shared.polled = true; /* it is about to poll, and evidence may be read first */
    enter_fast_path();
}

struct observations interpose_complete(struct observations seen)
{
    return (struct observations){
        .unicast = {seen.unicast.datagrams + shared.datagrams[0], seen.unicast.bytes + shared.bytes[0]},
        .multicast = {seen.multicast.datagrams + shared.datagrams[1], seen.multicast.bytes + shared.bytes[1]},
        .sends_seen = shared.sends_seen,
        .receives_seen = shared.receives_seen,
        .polled = shared.polled,
        .signed_bytes = seen.signed_bytes + shared.signed_bytes,
        .encrypted_bytes = seen.encrypted_bytes + shared.encrypted_bytes};
}
