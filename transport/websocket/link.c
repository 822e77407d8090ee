/* The two WebSocket transports: each subscriber connects to the publisher, and names its run and cookie in the path. */
#include "transport/websocket/link.h"

#include "base/memory.h"
#include "transport/catalogue.h"
#include "transport/socket_limits.h"

#include <openssl/ssl.h>
#include <unistd.h>

/* Each pass of the library's loop takes a handshake one step on, and a negative time-out keeps it from waiting. */
enum { PASSES = 4, NO_WAIT = -1 };

static bool all_upgraded(const struct websocket_link *link)
{
    return link->upgraded == link->base.spec->peer_count;
}

static void stop_listening(struct websocket_link *link)
{
    if (link->listener >= 0)
        close(link->listener);
    link->listener = -1;
}

static bool ready(struct link *base)
{
    struct websocket_link *link = (struct websocket_link *)base;
    if (link->receiver.started)
        return true;
    if (spec_is_publisher(base->spec))
        websocket_accept(link);
    for (int pass = 0; pass < PASSES && !all_upgraded(link); pass++)
        if (!error_is_set(&base->failure) && !websocket_awaits_proxy(link))
            lws_service(link->context, NO_WAIT);
    if (!all_upgraded(link))
        return false;
    /* What the library read beyond the handshake would never wake poll(). */
    for (int pass = 0; pass < PASSES && lws_service_adjust_timeout(link->context, 1, 0) == 0; pass++)
        lws_service(link->context, NO_WAIT);
    stop_listening(link);
    receiver_start(&link->receiver, base, websocket_receive);
    return true;
}

static void close_link(struct link *base)
{
    struct websocket_link *link = (struct websocket_link *)base;
    websocket_stream_stop(link);
    if (link->context)
        lws_context_destroy(link->context);
    for (size_t i = 0; i < MAX_SUBSCRIBERS; i++)
        if (link->connections[i].socket >= 0)
            close(link->connections[i].socket);
    stop_listening(link);
    SSL_CTX_free(link->client_tls);
    free(link);
}

static bool begin(struct websocket_link *link, struct error *error)
{
    if (link->uses_tls && !websocket_tls_check(link->base.spec, error))
        return false;
    if (spec_is_publisher(link->base.spec))
        return websocket_context_make(link, error) && websocket_listen(link, error);
    if (!websocket_choose_target(link, error) || !websocket_context_make(link, error))
        return false;
    websocket_connect(link);
    return true;
}

static struct link *open_link(struct link_spec *spec, struct error *error)
{
    struct websocket_link *link = allocate(sizeof *link);
    link->base.spec = spec;
    link->uses_tls = transport_find(spec->config.transport)->traits & USES_TLS;
    link->listener = -1;
    for (size_t i = 0; i < MAX_SUBSCRIBERS; i++)
        link->connections[i].socket = -1;
    link->inbound = &link->connections[spec_is_publisher(spec) ? spec->config.echoer - spec->peers[0].cookie : 0];
    websocket_stream_start(link);
    socket_warn_of_limits(spec);
    if (begin(link, error))
        return &link->base;
    close_link(&link->base);
    return NULL;
}

enum { TRAITS = CAN_BE_RELIABLE | NEVER_DROPS | USES_SOCKETS | USES_TCP | USES_HTTP };

#define HOOKS                                                                                                          \
    .max_size = SAMPLE_MAX_SIZE, .open = open_link, .ready = ready, .claim = websocket_claim,                          \
    .commit = websocket_commit, .evidence = websocket_evidence, .close = close_link

const struct transport websocket_transport = {"websocket", "WebSocket through libwebsockets", TRAITS, AF_UNSPEC, HOOKS};
const struct transport websocket_tls_transport = {"websocket-tls", "WebSocket over TLS through libwebsockets",
                                                  TRAITS | USES_TLS, AF_UNSPEC, HOOKS};
