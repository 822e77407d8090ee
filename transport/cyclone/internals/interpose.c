#include "transport/cyclone/internals/interpose.h"

#include "base/os/clock.h"
#include "base/os/cpu.h"
#include "base/os/net.h"
#include "base/random.h"
#include "transport/cyclone/internals/ingress.h"
#include "transport/cyclone/internals/tcp.h"
#include "transport/interface_proof.h"
#include "transport/network_log.h"

#include <dlfcn.h>
#include <errno.h>
#include <semaphore.h>
#include <stdatomic.h>
#include <sys/prctl.h>

enum {
    MAX_SOCKETS = 512,
    /* A receive thread that never delivers a sample itself stops logging after this many datagrams. */
    ARRIVALS_TRACED = 1000,
};

/* These are global because the C library's functions take no context argument. */
static struct {
    ssize_t (*recvmsg)(int, struct msghdr *, int);
    ssize_t (*sendmsg)(int, const struct msghdr *, int);
    int (*sem_wait)(sem_t *);
    int (*select)(int, fd_set *, fd_set *, fd_set *, struct timeval *);
} next;

static struct {
    atomic_uint pollers, links; /* a bit for each kind that polls; how many are open */
    atomic_bool yield, polled, sends_seen;
    atomic_uint loss_ppm;
    atomic_int sockets[MAX_SOCKETS];                    /* those that have a thread of their own; 0 is a free slot */
    atomic_uint_fast64_t datagrams[2], bytes[2];        /* sent by Cyclone's sendq thread: unicast, multicast */
    atomic_uint_fast64_t signed_bytes, encrypted_bytes; /* likewise */
} shared;

static _Thread_local struct {
    uint64_t random;
    bool known, delivering, sends_for_writers;
    bool on_fast_path; /* it receives samples, so its datagrams are no longer logged */
    unsigned arrivals;
    struct observations *writing;
    atomic_int *socket_slot; /* its socket's slot in shared.sockets, until the link ends */
    enum poller receives;
} this_thread;

__attribute__((constructor(101))) static void find_next(void)
{
    *(void **)&next.recvmsg = dlsym(RTLD_NEXT, "recvmsg");
    *(void **)&next.sendmsg = dlsym(RTLD_NEXT, "sendmsg");
    *(void **)&next.sem_wait = dlsym(RTLD_NEXT, "sem_wait");
    *(void **)&next.select = dlsym(RTLD_NEXT, "select");
}

static void identify_thread(void)
{
    if (this_thread.known)
        return;
    char name[16] = "";
    prctl(PR_GET_NAME, name);
    this_thread.known = true;
    this_thread.random = clock_now_ns();
    if (text_is(name, "recvUC"))
        this_thread.receives = POLL_UNICAST;
    else if (text_is(name, "recvMC"))
        this_thread.receives = POLL_MULTICAST;
    else
        this_thread.receives = POLL_NOTHING;
    this_thread.sends_for_writers = text_is(name, "sendq"); /* under a latency budget */
}

/* Only a thread that has delivered a sample polls, so idle ends leave the cores to discovery. */
static bool should_poll(enum poller kind)
{
    if (!this_thread.delivering || kind == POLL_NOTHING || !(shared.pollers & 1U << kind))
        return false;
    if (!shared.polled)
        shared.polled = true;
    return true;
}

static void enter_fast_path(void)
{
    this_thread.on_fast_path = true;
    ingress_stop();
}

/* The slow path, which logs the sender: for control messages, discovery, and a thread's first sample. */
static ssize_t receive_and_log(int socket, struct msghdr *message, int flags)
{
    if (!next.recvmsg)
        find_next();
    identify_thread();
    for (int i = 0; this_thread.receives != POLL_NOTHING && !this_thread.socket_slot && i < MAX_SOCKETS; i++)
        if (atomic_compare_exchange_strong(&shared.sockets[i], &(int){0}, socket))
            this_thread.socket_slot = &shared.sockets[i];
    ssize_t received = ingress_receive(next.recvmsg, socket, message, flags);
    if (received > 0 && this_thread.receives != POLL_NOTHING && ++this_thread.arrivals == ARRIVALS_TRACED)
        enter_fast_path();
    return received;
}

static ssize_t checked_receive(ssize_t received)
{
    if (received < 0)
        network_log_failure("recvmsg", errno, NULL);
    return received;
}

ssize_t recvmsg(int socket, struct msghdr *message, int flags)
{
    if (!this_thread.on_fast_path)
        return receive_and_log(socket, message, flags);
    while (this_thread.socket_slot && *this_thread.socket_slot == socket && should_poll(this_thread.receives)) {
        ssize_t received = next.recvmsg(socket, message, flags | MSG_DONTWAIT);
        if (received >= 0 || errno != EAGAIN)
            return checked_receive(received);
        if (shared.yield)
            sched_yield();
    }
    return checked_receive(next.recvmsg(socket, message, flags));
}

int sem_wait(sem_t *semaphore)
{
    if (!next.sem_wait)
        find_next();
    while (should_poll(POLL_ICEORYX)) {
        if (sem_trywait(semaphore) == 0)
            return 0;
        cpu_relax(shared.yield);
    }
    return next.sem_wait(semaphore);
}

/* Cyclone's receive thread waits here, with no time limit, for all its connections. */
int select(int count, fd_set *readable, fd_set *writable, fd_set *broken, struct timeval *timeout)
{
    if (!next.select)
        find_next();
    if (!readable || writable || broken || timeout)
        return next.select(count, readable, writable, broken, timeout);
    tcp_hide_outbound(readable, count);
    while (should_poll(POLL_TCP)) {
        fd_set ready = *readable;
        int found = next.select(count, &ready, NULL, NULL, &(struct timeval){0});
        if (found != 0) {
            *readable = ready;
            return found;
        }
        if (shared.yield)
            sched_yield();
    }
    return next.select(count, readable, NULL, NULL, NULL);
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
    } else if (this_thread.sends_for_writers) {
        shared.signed_bytes += signed_bytes;
        shared.encrypted_bytes += encrypted_bytes;
    }
}

ssize_t sendmsg(int socket, const struct msghdr *message, int flags)
{
    if (!next.sendmsg)
        find_next();
    size_t length = 0;
    for (size_t i = 0; i < message->msg_iovlen; i++)
        length += message->msg_iov[i].iov_len;
    bool dropped = this_thread.writing && random_chance(&this_thread.random, shared.loss_ppm);
    ssize_t sent = dropped ? (ssize_t)length : next.sendmsg(socket, message, flags);
    identify_thread();
    if (!shared.sends_seen)
        shared.sends_seen = true;
    if (sent < 0)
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
    } else if (this_thread.sends_for_writers) {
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
    if (poller != POLL_NOTHING)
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
    if (shared.pollers & 1U << this_thread.receives)
        shared.polled = true; /* it is about to poll, and evidence may be read first */
    enter_fast_path();
}

struct observations interpose_complete(struct observations seen)
{
    return (struct observations){
        .unicast = {seen.unicast.datagrams + shared.datagrams[0], seen.unicast.bytes + shared.bytes[0]},
        .multicast = {seen.multicast.datagrams + shared.datagrams[1], seen.multicast.bytes + shared.bytes[1]},
        .sends_seen = shared.sends_seen,
        .polled = shared.polled,
        .signed_bytes = seen.signed_bytes + shared.signed_bytes,
        .encrypted_bytes = seen.encrypted_bytes + shared.encrypted_bytes};
}
