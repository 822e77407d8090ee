#include "transport/modules/egress.h"

#include "transport/network_log.h"

#include <errno.h>
#include <inttypes.h>
#include <stdatomic.h>
#include <unistd.h>

enum { MAX_DESCRIPTORS = 1 << 16, MAX_FLOWS = 2048 };

const char *const egress_names[EGRESS_KINDS] = {"UDP unicast", "UDP multicast", "TCP"};

/* What one socket has sent to one destination. It stays after the socket is closed, until its place is needed. */
struct counted_flow {
    struct socket_flow flow;
    struct counted_flow *next; /* of the same socket */
    atomic_uint_fast64_t sends, bytes;
    uint64_t generation; /* at its first send; 0 for an unused place */
    int socket;
    bool is_open;
};

/* These are global because the C library's functions take no context argument. A sender needs the lock only for the
 * first send of a flow. */
static struct {
    atomic_uint_fast64_t generation;
    size_t taken; /* places so far; they are reused in turn */
    struct counted_flow flows[MAX_FLOWS];
    struct counted_flow *_Atomic by_socket[MAX_DESCRIPTORS];
} table;
static pthread_mutex_t table_lock = PTHREAD_MUTEX_INITIALIZER;

static struct counted_flow *find_flow(int socket, const union address *to)
{
    struct counted_flow *each = table.by_socket[socket];
    while (each && to &&
           (address_port(to) != address_port(&each->flow.remote) || !address_same_host(to, &each->flow.remote)))
        each = each->next;
    return each;
}

/* NULL if all places are open, and the bytes then go uncounted. */
static struct counted_flow *take_place(int socket, const struct socket_flow *flow)
{
    for (size_t tried = 0; tried < MAX_FLOWS; tried++) {
        struct counted_flow *place = &table.flows[table.taken++ % MAX_FLOWS];
        if (place->is_open)
            continue;
        *place = (struct counted_flow){*flow, table.by_socket[socket], .generation = ++table.generation,
                                       .socket = socket, .is_open = true};
        table.by_socket[socket] = place;
        return place;
    }
    return NULL;
}

static struct counted_flow *add_flow(int socket, const union address *to)
{
    struct socket_flow flow;
    if (!socket_flow_of(socket, to, &flow))
        return NULL;
    pthread_mutex_lock(&table_lock);
    struct counted_flow *found = find_flow(socket, to);
    if (!found)
        found = take_place(socket, &flow);
    pthread_mutex_unlock(&table_lock);
    return found;
}

/* The caller's address may be no longer than its family needs. */
static const union address *copy_address(union address *copy, const void *address, socklen_t length)
{
    if (!address || length < sizeof copy->v4 || length > sizeof(struct sockaddr_storage))
        return NULL;
    *copy = (union address){.v6 = {0}};
    memcpy(copy, address, length < sizeof *copy ? length : sizeof *copy);
    return copy;
}

static ssize_t count(const char *call, int socket, const void *address, socklen_t length, size_t asked, ssize_t sent)
{
    int cause = errno;
    union address copy;
    const union address *to = copy_address(&copy, address, length);
    if (sent < 0)
        network_log_failure(call, cause, to);
    /* EPERM is a firewall dropping it on the way out: lost, but on this path. */
    if ((sent < 0 && cause != EPERM) || socket < 0 || socket >= MAX_DESCRIPTORS)
        return sent;
    struct counted_flow *flow = find_flow(socket, to);
    if (!flow)
        flow = add_flow(socket, to);
    if (flow) {
        atomic_fetch_add_explicit(&flow->sends, 1, memory_order_relaxed);
        atomic_fetch_add_explicit(&flow->bytes, sent < 0 ? asked : (size_t)sent, memory_order_relaxed);
    }
    errno = cause;
    return sent;
}

static ssize_t counted_send(int socket, const void *bytes, size_t size, int flags)
{
    return count("send", socket, NULL, 0, size, send(socket, bytes, size, flags));
}

static ssize_t counted_sendto(int socket, const void *bytes, size_t size, int flags, const struct sockaddr *to,
                              socklen_t length)
{
    return count("sendto", socket, to, length, size, sendto(socket, bytes, size, flags, to, length));
}

static ssize_t counted_sendmsg(int socket, const struct msghdr *message, int flags)
{
    size_t size = 0;
    for (size_t i = 0; i < message->msg_iovlen; i++)
        size += message->msg_iov[i].iov_len;
    return count("sendmsg", socket, message->msg_name, message->msg_namelen, size, sendmsg(socket, message, flags));
}

static int counted_close(int socket)
{
    if (socket >= 0 && socket < MAX_DESCRIPTORS && table.by_socket[socket]) {
        pthread_mutex_lock(&table_lock);
        for (struct counted_flow *each = table.by_socket[socket]; each; each = each->next)
            each->is_open = false;
        table.by_socket[socket] = NULL;
        table.generation++;
        pthread_mutex_unlock(&table_lock);
    }
    return close(socket);
}

uint64_t egress_watch(any_function *member)
{
    static any_function *watched;
    pthread_mutex_lock(&table_lock);
    if (watched != member && imports_redirect(member, "close", (any_function *)counted_close)) {
        imports_redirect(member, "send", (any_function *)counted_send);
        imports_redirect(member, "sendto", (any_function *)counted_sendto);
        imports_redirect(member, "sendmsg", (any_function *)counted_sendmsg);
    }
    watched = member;
    pthread_mutex_unlock(&table_lock);
    return table.generation;
}

uint64_t egress_generation(void)
{
    return atomic_load_explicit(&table.generation, memory_order_relaxed);
}

static bool belongs_to(const struct counted_flow *each, const struct link_spec *spec, uint64_t since)
{
    if (each->generation <= since)
        return false;
    if (address_port(&each->flow.local) == spec_own_port(spec))
        return true;
    for (size_t i = 0; i < spec->peer_count; i++) {
        union address peer = address_is_multicast(&each->flow.remote) ? spec_group(spec, &spec->peers[i])
                                                                      : spec_address(spec, &spec->peers[i]);
        if (address_compare(&peer, &each->flow.remote) == 0)
            return true;
    }
    return false;
}

static enum egress_kind kind_of(const struct socket_flow *flow)
{
    if (flow->protocol == IPPROTO_TCP)
        return EGRESS_TCP;
    return address_is_multicast(&flow->remote) ? EGRESS_MULTICAST : EGRESS_UNICAST;
}

void egress_read(struct egress *egress, const struct link_spec *spec, uint64_t since)
{
    memset(egress, 0, sizeof *egress);
    pthread_mutex_lock(&table_lock);
    for (size_t i = 0; i < MAX_FLOWS && i < table.taken; i++) {
        const struct counted_flow *each = &table.flows[i];
        if (!belongs_to(each, spec, since))
            continue;
        egress->by_kind[kind_of(&each->flow)].sends += each->sends;
        egress->by_kind[kind_of(&each->flow)].bytes += each->bytes;
        egress->flows.bytes += each->bytes;
        if (egress->flows.count < COUNT_OF(egress->flows.each))
            egress->flows.each[egress->flows.count++] = each->flow;
    }
    pthread_mutex_unlock(&table_lock);
}

size_t egress_list_connections(const struct link_spec *spec, uint64_t since, int *sockets, size_t capacity)
{
    size_t found = 0;
    pthread_mutex_lock(&table_lock);
    for (size_t i = 0; i < MAX_FLOWS && i < table.taken && found < capacity; i++) {
        const struct counted_flow *each = &table.flows[i];
        if (each->is_open && each->flow.protocol == IPPROTO_TCP && belongs_to(each, spec, since))
            sockets[found++] = each->socket;
    }
    pthread_mutex_unlock(&table_lock);
    return found;
}

struct evidence egress_judge(const struct egress *egress, enum egress_kind asked, uint64_t written_bytes)
{
    uint64_t right = egress->by_kind[asked].bytes;
    if (right >= written_bytes)
        return evidence_make(PATH_VERIFIED, "the kernel took every byte written, by %s", egress_names[asked]);
    for (enum egress_kind other = 0; other < EGRESS_KINDS; other++)
        if (egress->by_kind[other].bytes >= written_bytes)
            return evidence_make(PATH_CONTRADICTED, "%" PRIu64 " bytes left by %s, and %" PRIu64 " by %s",
                                 egress->by_kind[other].bytes, egress_names[other], right, egress_names[asked]);
    return evidence_make(PATH_UNVERIFIED, "%" PRIu64 " of %" PRIu64 " bytes were seen to leave by %s", right,
                         written_bytes, egress_names[asked]);
}
