/* Each sample is one binary message. libwebsockets buffers what a socket does not take at once, and a finisher thread
 * sends the rest, even while the handler blocks. Until it has, sends would block. */
#include "transport/websocket/link.h"

#include "base/memory.h"
#include "base/os/cpu.h"

#include <poll.h>
#include <sys/eventfd.h>
#include <unistd.h>

/* The library writes a frame's header in front of the payload. */
enum { HEADROOM = CACHE_LINE };
_Static_assert(HEADROOM >= LWS_PRE, "the frame header must fit");

/* Under the lock. The library reads only when told of POLLIN, so the inbox stays with the receiving thread. */
static void service(struct websocket_link *link, const struct connection *connection, short event)
{
    if (!connection->wsi)
        return;
    struct lws_pollfd ready = {.fd = lws_get_socket_fd(connection->wsi), .events = event, .revents = event};
    lws_service_fd(link->context, &ready);
}

static bool has_backlog(const struct connection *connection)
{
    return connection->wsi && lws_partial_buffered(connection->wsi);
}

/* Sends more of each backlog, and lists the sockets that still have one. */
static nfds_t push_backlogs(struct websocket_link *link, struct pollfd *waits)
{
    nfds_t count = 0;
    pthread_mutex_lock(&link->lock);
    for (size_t i = 0; i < link->base.spec->peer_count; i++) {
        const struct connection *connection = &link->connections[i];
        if (has_backlog(connection))
            service(link, connection, POLLOUT);
        if (has_backlog(connection))
            waits[count++] = (struct pollfd){.fd = connection->socket, .events = POLLOUT};
    }
    link->backed_up = count > 0;
    pthread_mutex_unlock(&link->lock);
    return count;
}

static void *finish_messages(void *argument)
{
    struct websocket_link *link = argument;
    while (!link->closing) {
        struct pollfd waits[MAX_SUBSCRIBERS + 1] = {{.fd = link->wakeup, .events = POLLIN}};
        nfds_t count = 1 + (link->backed_up ? push_backlogs(link, waits + 1) : 0);
        eventfd_t wakeups;
        if (poll(waits, count, -1) > 0 && waits[0].revents)
            eventfd_read(link->wakeup, &wakeups);
    }
    return NULL;
}

enum send_result websocket_claim(struct link *base, size_t size, struct sample **sample)
{
    struct websocket_link *link = (struct websocket_link *)base;
    (void)size;
    *sample = (struct sample *)(link->outbox + HEADROOM);
    if (!link->backed_up)
        return SEND_OK;
    /* The answer to a message can come before the finisher has noted that its last byte is out. */
    pthread_mutex_lock(&link->lock);
    bool backed_up = link->backed_up;
    pthread_mutex_unlock(&link->lock);
    return backed_up ? SEND_WOULD_BLOCK : SEND_OK;
}

/* At a client, the library masks the payload in place. That is safe, since a client has only one connection. */
enum send_result websocket_commit(struct link *base, struct sample *sample, size_t size)
{
    struct websocket_link *link = (struct websocket_link *)base;
    bool backed_up = false;
    pthread_mutex_lock(&link->lock);
    for (size_t i = 0; i < base->spec->peer_count; i++) {
        struct connection *connection = &link->connections[i];
        if (connection->wsi && lws_write(connection->wsi, (unsigned char *)sample, size, LWS_WRITE_BINARY) < 0)
            connection->wsi = NULL; /* the control channel will say who has gone */
        backed_up |= has_backlog(connection);
    }
    link->messages++;
    if (backed_up)
        link->backed_up = true;
    pthread_mutex_unlock(&link->lock);
    if (backed_up)
        eventfd_write(link->wakeup, 1);
    return SEND_OK;
}

void websocket_receive(struct link *base)
{
    struct websocket_link *link = (struct websocket_link *)base;
    const struct link_config *config = &base->spec->config;
    struct pollfd wait = {.fd = link->inbound->socket, .events = POLLIN};
    inbox_deliver(&link->inbox, base); /* what came with the handshake */
    for (bool open = true; open && !receiver_is_stopping(&link->receiver);) {
        if (poll(&wait, 1, config->wait == WAIT_SPIN ? 0 : -1) <= 0) {
            cpu_relax(config->yield);
            continue;
        }
        pthread_mutex_lock(&link->lock);
        service(link, link->inbound, POLLIN);
        open = link->inbound->wsi != NULL;
        pthread_mutex_unlock(&link->lock);
        inbox_deliver(&link->inbox, base);
    }
}

void websocket_stream_start(struct websocket_link *link)
{
    size_t max_size = link->base.spec->config.max_size;
    link->inbox = inbox_make(max_size);
    link->outbox = allocate(HEADROOM + max_size);
    link->wakeup = eventfd(0, EFD_CLOEXEC);
    pthread_mutex_init(&link->lock, NULL);
    link->finisher = thread_start("websocket-send", finish_messages, link);
}

static void interrupt(struct link *base)
{
    shutdown(((struct websocket_link *)base)->inbound->socket, SHUT_RD);
}

void websocket_stream_stop(struct websocket_link *link)
{
    receiver_stop(&link->receiver, interrupt);
    link->closing = true;
    eventfd_write(link->wakeup, 1);
    pthread_join(link->finisher, NULL);
    close(link->wakeup);
    free(link->outbox);
    free(link->inbox.bytes);
}
