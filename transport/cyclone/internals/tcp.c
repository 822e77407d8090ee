#include "transport/cyclone/internals/tcp.h"

#include "base/memory.h"
#include "transport/network_log.h"

#include <dlfcn.h>
#include <errno.h>
#include <linux/sockios.h>
#include <linux/tcp.h>
#include <openssl/ssl.h>
#include <poll.h>
#include <stdatomic.h>
#include <sys/ioctl.h>
#include <sys/param.h>
#include <sys/stat.h>
#include <unistd.h>

/* What a sample takes in a socket's buffer beyond its size: RTPS headers, and if it is not batched, the kernel's
 * overhead for a packet. */
enum { BATCHED_OVERHEAD = 64, LONE_OVERHEAD = 1024, CONNECT_SECONDS = 2 };

struct outbound {
    union address peer;
    atomic_int socket; /* 0 until it is established */
    SSL *session;
};

struct tcp_monitor {
    struct tcp_monitor *next;
    const struct link_spec *spec;
    bool tls, closing;
    _Atomic int64_t room; /* bytes that every outbound socket is known to have room for; a --load's thread shares it */
    ino_t inodes[FD_SETSIZE]; /* of the link's sockets, by number: Cyclone may have closed one and reused its number */
    struct outbound connections[MAX_SUBSCRIBERS];
};

/* These are global because connect() takes no context argument. */
static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static struct tcp_monitor *monitors;
static atomic_bool is_outbound[FD_SETSIZE];
static atomic_uint monitor_count;
static atomic_bool ever_monitored, select_seen;

/* The thread that opens a domain has the lock, and the port is 0 at any other time. */
static pthread_mutex_t opening_lock = PTHREAD_MUTEX_INITIALIZER;
static _Atomic uint16_t opening_port;

/* The peer of this thread's handshake. getpeername would fail once the peer has reset the connection. */
static _Thread_local union address last_peer;

#ifdef __SANITIZE_ADDRESS__
/* Cyclone never frees an outbound connection, and its library has no symbol by which to suppress just that leak. */
int __lsan_is_turned_off(void);
int __lsan_is_turned_off(void)
{
    return ever_monitored;
}
#endif

static ino_t inode_of(int socket)
{
    struct stat status;
    return fstat(socket, &status) == 0 ? status.st_ino : 0;
}

static int option_of(int socket, int name)
{
    int value = 0;
    getsockopt(socket, SOL_SOCKET, name, &value, &(socklen_t){sizeof value});
    return value;
}

static void set_buffer(int socket, int name, uint32_t bytes)
{
    if (bytes) /* any size turns the kernel's own tuning off */
        setsockopt(socket, SOL_SOCKET, name, &bytes, sizeof bytes);
}

static bool is_on_port(int socket, uint16_t port)
{
    union address own = {.v6 = {0}};
    return option_of(socket, SO_PROTOCOL) == IPPROTO_TCP &&
           getsockname(socket, &own.any, &(socklen_t){sizeof own}) == 0 && ntohs(own.v4.sin_port) == port;
}

static bool is_on_own_port(const struct tcp_monitor *monitor, int socket)
{
    return is_on_port(socket, spec_own_port(monitor->spec));
}

/* Under the lock. */
static struct outbound *find_outbound(const union address *peer, struct tcp_monitor **monitor)
{
    for (*monitor = monitors; *monitor; *monitor = (*monitor)->next)
        for (struct outbound *outbound = (*monitor)->connections;
             outbound < (*monitor)->connections + (*monitor)->spec->peer_count; outbound++)
            if (address_family(peer) == address_family(&outbound->peer) && address_compare(peer, &outbound->peer) == 0)
                return outbound;
    return NULL;
}

static void establish(int socket, SSL *session)
{
    struct tcp_monitor *monitor;
    pthread_mutex_lock(&lock);
    struct outbound *outbound = find_outbound(&last_peer, &monitor);
    if (outbound && (session || !monitor->tls)) {
        if (session)
            SSL_up_ref(session);
        SSL_free(outbound->session);
        outbound->session = session;
        outbound->socket = socket;
        is_outbound[socket] = true;
    }
    pthread_mutex_unlock(&lock);
}

void tcp_note_session(SSL *session)
{
    establish(SSL_get_fd(session), session);
}

/* Under the lock. A closing domain wakes its listener thread by connecting to itself, which hangs for minutes if a
 * firewall drops it. Shutting the listening socket down has the same effect. False for any other connect. */
static bool wake_listener(const union address *destination)
{
    for (const struct tcp_monitor *monitor = monitors; monitor; monitor = monitor->next) {
        if (!monitor->closing || address_port(destination) != spec_own_port(monitor->spec))
            continue;
        for (int socket = 0; socket < FD_SETSIZE; socket++)
            if (option_of(socket, SO_ACCEPTCONN) && is_on_own_port(monitor, socket))
                return shutdown(socket, SHUT_RD) == 0;
    }
    return false;
}

int connect(int socket, __CONST_SOCKADDR_ARG address, socklen_t length)
{
    int (*next)(int, __CONST_SOCKADDR_ARG, socklen_t);
    *(void **)&next = dlsym(RTLD_NEXT, "connect");
    union address peer = {.v6 = {0}};
    if (!monitor_count || length > sizeof peer || option_of(socket, SO_PROTOCOL) != IPPROTO_TCP)
        return next(socket, address, length);
    memcpy(&peer, address.__sockaddr__, length);
    struct tcp_monitor *monitor;
    pthread_mutex_lock(&lock);
    bool ours = find_outbound(&peer, &monitor);
    bool refused = ours ? monitor->closing || socket >= FD_SETSIZE : wake_listener(&peer);
    if (ours && !refused) {
        monitor->inodes[socket] = inode_of(socket);
        set_buffer(socket, SO_SNDBUF, monitor->spec->config.send_buffer);
        /* Cyclone's NoDelay setting does not reach the socket, and a fragmented sample then waits 40 ms for an ACK. */
        setsockopt(socket, IPPROTO_TCP, TCP_NODELAY, &(int){!monitor->spec->config.tcp_delay}, sizeof(int));
        /* If a firewall drops it, one connect would hold up all of Cyclone's timers for two minutes. */
        setsockopt(socket, SOL_SOCKET, SO_SNDTIMEO, &(struct timeval){CONNECT_SECONDS}, sizeof(struct timeval));
    }
    pthread_mutex_unlock(&lock);
    if (refused) {
        errno = ECONNREFUSED;
        return -1;
    }
    last_peer = peer;
    int result = next(socket, address, length);
    if (ours && result == 0) {
        network_log_forget_failures(&peer);
        establish(socket, NULL);
    } else if (ours) { /* connect gives EINPROGRESS at SO_SNDTIMEO */
        network_log_failure("connect", errno == EINPROGRESS ? ETIMEDOUT : errno, &peer);
    }
    return result;
}

void tcp_hide_outbound(fd_set *readable, int count)
{
    if (!select_seen)
        select_seen = true;
    for (int socket = 0; monitor_count && socket < MIN(count, FD_SETSIZE); socket++)
        if (is_outbound[socket])
            FD_CLR(socket, readable);
}

void tcp_opening(uint16_t port)
{
    pthread_mutex_lock(&opening_lock);
    opening_port = port;
}

void tcp_opened(void)
{
    opening_port = 0;
    pthread_mutex_unlock(&opening_lock);
}

void tcp_await_opened(const fd_set *ready, int count)
{
    uint16_t port = opening_port;
    for (int socket = 0; port && socket < MIN(count, FD_SETSIZE); socket++) {
        if (FD_ISSET(socket, ready) && is_on_port(socket, port)) {
            pthread_mutex_lock(&opening_lock);
            pthread_mutex_unlock(&opening_lock);
            return;
        }
    }
}

struct tcp_monitor *tcp_monitor_begin(const struct link_spec *spec, bool tls)
{
    struct tcp_monitor *monitor = allocate(sizeof *monitor);
    monitor->spec = spec;
    monitor->tls = tls;
    for (size_t i = 0; i < spec->peer_count; i++)
        monitor->connections[i].peer = spec_address(spec, &spec->peers[i]);
    pthread_mutex_lock(&lock);
    monitor->next = monitors;
    monitors = monitor;
    monitor_count++;
    ever_monitored = true;
    pthread_mutex_unlock(&lock);
    return monitor;
}

void tcp_monitor_tune_listener(const struct tcp_monitor *monitor)
{
    for (int socket = 0; socket < FD_SETSIZE; socket++) {
        if (option_of(socket, SO_ACCEPTCONN) && is_on_own_port(monitor, socket)) {
            set_buffer(socket, SO_RCVBUF, monitor->spec->config.receive_buffer);
            listen(socket, SOMAXCONN); /* Cyclone's backlog of 4 makes a fifth client wait a second */
        }
    }
}

/* A socket is writable while a third of its buffer is free. So is a broken one, and Cyclone must write to notice. */
static int64_t ask_for_room(const struct tcp_monitor *monitor)
{
    int64_t room = INT32_MAX;
    for (size_t i = 0; i < monitor->spec->peer_count; i++) {
        struct pollfd outbound = {monitor->connections[i].socket, POLLOUT};
        if (outbound.fd && poll(&outbound, 1, 0) != 1)
            return 0;
        room = MIN(room, outbound.fd ? option_of(outbound.fd, SO_SNDBUF) / 4 : 1);
    }
    return room;
}

bool tcp_monitor_has_room(struct tcp_monitor *monitor, size_t size)
{
    int64_t cost = (int64_t)size + (monitor->spec->config.batch ? BATCHED_OVERHEAD : LONE_OVERHEAD);
    if (monitor->room < cost) {
        monitor->room = ask_for_room(monitor);
        if (monitor->room == 0)
            return false;
    }
    monitor->room -= cost;
    return true;
}

static struct tcp_facts facts_of(const struct outbound *outbound)
{
    /* In this order, an acknowledgement between the two cannot make the sum too small. */
    int unacknowledged = 0;
    struct tcp_info info = {0};
    if (!outbound->socket || ioctl(outbound->socket, SIOCOUTQ, &unacknowledged) != 0 ||
        getsockopt(outbound->socket, IPPROTO_TCP, TCP_INFO, &info, &(socklen_t){sizeof info}) != 0)
        return (struct tcp_facts){0};
    struct tcp_facts facts = {.bytes = (uint64_t)info.tcpi_bytes_acked + (uint64_t)unacknowledged};
    if (outbound->session) {
        facts.tls_bytes = BIO_number_written(SSL_get_wbio(outbound->session));
        facts.tls_version = SSL_get_version(outbound->session);
        facts.cipher = SSL_get_cipher_name(outbound->session);
    }
    return facts;
}

struct tcp_facts tcp_monitor_facts(struct tcp_monitor *monitor)
{
    pthread_mutex_lock(&lock);
    struct tcp_facts least = facts_of(&monitor->connections[0]);
    for (size_t i = 1; i < monitor->spec->peer_count; i++) {
        struct tcp_facts facts = facts_of(&monitor->connections[i]);
        if (facts.bytes < least.bytes)
            least = facts;
    }
    pthread_mutex_unlock(&lock);
    return least;
}

void tcp_monitor_list_flows(struct tcp_monitor *monitor, struct egress_flows *flows)
{
    pthread_mutex_lock(&lock);
    for (size_t i = 0; i < monitor->spec->peer_count; i++)
        if (monitor->connections[i].socket)
            egress_flows_add(flows, monitor->connections[i].socket, NULL);
    pthread_mutex_unlock(&lock);
}

void tcp_monitor_warn(const struct tcp_monitor *monitor, struct notes *warnings)
{
    bool connects_seen = false;
    for (size_t i = 0; i < monitor->spec->peer_count; i++)
        connects_seen |= monitor->connections[i].socket != 0;
    if (!connects_seen)
        notes_add(warnings, "Cyclone DDS's TCP connections could not be observed, so they ran with Nagle's algorithm "
                            "and the kernel's own send buffer, whatever the settings say");
    if (!select_seen)
        notes_add(warnings, "Cyclone DDS's calls to select could not be observed, so a peer that ends may crash it");
}

static bool still_has(const struct tcp_monitor *monitor, int socket)
{
    return monitor->inodes[socket] && monitor->inodes[socket] == inode_of(socket);
}

void tcp_monitor_interrupt(struct tcp_monitor *monitor)
{
    if (!monitor)
        return;
    pthread_mutex_lock(&lock);
    monitor->closing = true;
    for (int socket = 0; socket < FD_SETSIZE; socket++) {
        if (is_on_own_port(monitor, socket) && !option_of(socket, SO_ACCEPTCONN))
            monitor->inodes[socket] = inode_of(socket);
        if (still_has(monitor, socket))
            shutdown(socket, SHUT_RDWR);
    }
    pthread_mutex_unlock(&lock);
}

void tcp_monitor_end(struct tcp_monitor *monitor)
{
    if (!monitor)
        return;
    pthread_mutex_lock(&lock);
    struct tcp_monitor **entry = &monitors;
    while (*entry != monitor)
        entry = &(*entry)->next;
    *entry = monitor->next;
    monitor_count--;
    pthread_mutex_unlock(&lock);
    for (int socket = 0; socket < FD_SETSIZE; socket++) {
        if (still_has(monitor, socket)) {
            is_outbound[socket] = false;
            close(socket);
        }
    }
    for (size_t i = 0; i < monitor->spec->peer_count; i++)
        SSL_free(monitor->connections[i].session);
    free(monitor);
}
