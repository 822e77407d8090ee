/* Plain TCP: each subscriber connects to the publisher, and names its run and cookie. */
#include "transport/catalogue.h"

#include "base/memory.h"
#include "transport/interface_proof.h"
#include "transport/network_log.h"
#include "transport/raw/socket.h"
#include "transport/raw/tcp_stream.h"
#include "transport/receiver.h"
#include "transport/socket_limits.h"

#include <endian.h>
#include <errno.h>
#include <fcntl.h>
#include <netinet/tcp.h>
#include <unistd.h>

struct introduction {
    uint64_t run_id, cookie; /* little-endian */
};

struct tcp_link {
    struct link base;
    struct receiver receiver;
    struct frame_writer writer;
    struct frame_reader reader;
    int listener, inbound;
    int connections[MAX_SUBSCRIBERS]; /* as spec->peers; -1 until made */
    size_t introduced;
    uint64_t frames;
};

static void receive(struct link *base)
{
    struct tcp_link *link = (struct tcp_link *)base;
    struct frame_reader *reader = &link->reader;
    int flags = base->spec->config.wait == WAIT_SPIN ? MSG_DONTWAIT : 0;
    while (!receiver_is_stopping(&link->receiver)) {
        ssize_t got = recv(link->inbound, reader->buffer + reader->filled, reader->capacity - reader->filled, flags);
        if (got < 0 && (errno == EAGAIN || errno == EINTR)) {
            if (base->spec->config.yield)
                sched_yield();
            continue;
        }
        if (got < 0)
            raw_note_failure("recv", link->inbound);
        if (got <= 0)
            return;
        reader->filled += (size_t)got;
        if (!frame_reader_deliver(reader, base))
            return;
    }
}

/* Accepted sockets inherit the options. With TCP_DEFER_ACCEPT, accept returns only clients that have sent their
 * introduction. */
static bool listen_for_subscribers(struct tcp_link *link, struct error *error)
{
    const struct link_spec *spec = link->base.spec;
    union address local = spec_address(spec, &spec->self);
    link->listener = raw_socket(spec, SOCK_STREAM | SOCK_NONBLOCK, error);
    return link->listener >= 0 && raw_set(link->listener, SOL_SOCKET, SO_REUSEADDR, 1, error) &&
           raw_set(link->listener, IPPROTO_TCP, TCP_NODELAY, !spec->config.tcp_delay, error) &&
           raw_set(link->listener, IPPROTO_TCP, TCP_DEFER_ACCEPT, 60, error) &&
           raw_check(bind(link->listener, &local.any, address_length(&local)), "listen on", &local, error) &&
           raw_check(listen(link->listener, MAX_SUBSCRIBERS), "listen on", &local, error);
}

/* It does not wait for the connection: ready() does. */
static bool connect_to_publisher(struct tcp_link *link, struct error *error)
{
    const struct link_spec *spec = link->base.spec;
    union address local = address_with_port(spec_address(spec, &spec->self), 0),
                  remote = spec_address(spec, spec->peers);
    int socket = link->connections[0] = raw_socket(spec, SOCK_STREAM | SOCK_NONBLOCK, error);
    return socket >= 0 && raw_set(socket, IPPROTO_TCP, TCP_NODELAY, !spec->config.tcp_delay, error) &&
           raw_check(bind(socket, &local.any, address_length(&local)), "bind to", &local, error) &&
           (connect(socket, &remote.any, address_length(&remote)) == 0 || errno == EINPROGRESS ||
            raw_check(-1, "connect to", &remote, error));
}

static void accept_subscribers(struct tcp_link *link)
{
    const struct link_spec *spec = link->base.spec;
    for (;;) {
        int socket = accept4(link->listener, NULL, NULL, SOCK_CLOEXEC);
        if (socket < 0)
            return;
        struct introduction client = {0};
        bool ours = recv(socket, &client, sizeof client, MSG_DONTWAIT) == sizeof client &&
                    le64toh(client.run_id) == spec->run_id;
        uint64_t peer = le64toh(client.cookie) - spec->peers[0].cookie;
        if (!ours || peer >= spec->peer_count || link->connections[peer] >= 0) {
            close(socket);
            continue;
        }
        link->connections[peer] = socket;
        link->introduced++;
    }
}

static void introduce_self(struct tcp_link *link)
{
    struct introduction self = {htole64(link->base.spec->run_id), htole64(link->base.spec->self.cookie)};
    union address publisher = spec_address(link->base.spec, link->base.spec->peers);
    if (send(link->connections[0], &self, sizeof self, MSG_NOSIGNAL) == sizeof self)
        link->introduced = fcntl(link->connections[0], F_SETFL, 0) == 0;
    else if (errno != EPIPE) /* the first send tells why connect failed; later ones give EPIPE */
        network_log_failure("connect", errno, &publisher);
}

static bool ready(struct link *base)
{
    struct tcp_link *link = (struct tcp_link *)base;
    const struct link_spec *spec = base->spec;
    if (link->receiver.started)
        return true;
    if (spec_is_publisher(spec))
        accept_subscribers(link);
    else
        introduce_self(link);
    if (link->introduced < spec->peer_count)
        return false;
    memcpy(link->writer.sockets, link->connections, sizeof link->connections);
    link->writer.count = spec->peer_count;
    link->inbound = link->connections[spec_is_publisher(spec) ? spec->config.echoer - spec->peers[0].cookie : 0];
    receiver_start(&link->receiver, base, receive);
    return true;
}

static void interrupt(struct link *base)
{
    shutdown(((struct tcp_link *)base)->inbound, SHUT_RD);
}

static void close_link(struct link *base)
{
    struct tcp_link *link = (struct tcp_link *)base;
    receiver_stop(&link->receiver, interrupt);
    frame_writer_stop(&link->writer);
    for (size_t i = 0; i < MAX_SUBSCRIBERS; i++)
        if (link->connections[i] >= 0)
            close(link->connections[i]);
    if (link->listener >= 0)
        close(link->listener);
    free(link->reader.buffer);
    free(link);
}

static struct link *open_link(struct link_spec *spec, struct error *error)
{
    struct tcp_link *link = allocate(sizeof *link);
    link->base.spec = spec;
    link->listener = -1;
    memset(link->connections, -1, sizeof link->connections);
    link->reader = frame_reader_make(spec->config.max_size);
    frame_writer_start(&link->writer, spec->config.max_size);
    socket_warn_of_limits(spec);
    if (spec_is_publisher(spec) ? listen_for_subscribers(link, error) : connect_to_publisher(link, error))
        return &link->base;
    close_link(&link->base);
    return NULL;
}

static enum send_result claim(struct link *base, size_t size, struct sample **sample)
{
    (void)size;
    *sample = frame_writer_claim(&((struct tcp_link *)base)->writer);
    return *sample ? SEND_OK : SEND_WOULD_BLOCK;
}

static enum send_result commit(struct link *base, struct sample *sample, size_t size)
{
    struct tcp_link *link = (struct tcp_link *)base;
    (void)sample;
    frame_writer_commit(&link->writer, size);
    link->frames++;
    return SEND_OK;
}

static struct evidence evidence(struct link *base)
{
    const struct tcp_link *link = (struct tcp_link *)base;
    struct egress_flows flows = {.count = 0};
    for (size_t i = 0; i < base->spec->peer_count; i++)
        egress_flows_add(&flows, link->connections[i], NULL);
    return interface_proof_add(base, &flows, raw_evidence(base->spec, link->inbound, IPPROTO_TCP, link->frames));
}

const struct transport raw_tcp_transport = {"raw-tcp",
                                            "plain TCP sockets",
                                            CAN_BE_RELIABLE | NEVER_DROPS | USES_SOCKETS | USES_TCP,
                                            AF_UNSPEC,
                                            SAMPLE_MAX_SIZE,
                                            .open = open_link,
                                            .ready = ready,
                                            .claim = claim,
                                            .commit = commit,
                                            .evidence = evidence,
                                            .close = close_link};
