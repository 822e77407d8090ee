/* WebSocket through libwebsockets: the state of a link, and the parts that work on it.
 *
 * The library is not thread-safe, and its own loop would cost each send a hand-off. So that loop only makes the
 * connections, inside ready(). From then on our threads wait in poll() and take turns in the library under a lock,
 * which none holds while it waits or while the handler runs. */
#pragma once

#include "transport/receiver.h"
#include "transport/websocket/inbox.h"

#include <inttypes.h>
#include <libwebsockets.h>

#define WEBSOCKET_PROTOCOL "ddsweep"
#define WEBSOCKET_PATH "/%" PRIx64 "/%" PRIu32 /* the run and the cookie */

struct connection {
    struct lws *wsi; /* NULL until upgraded, and again once the peer has gone */
    int socket;      /* our own duplicate, since the library may close its own while we poll; -1 until upgraded */
    /* These are noted at the upgrade, because evidence may be wanted after the peer has left. */
    union address remote;
    const char *tls_version, *cipher; /* NULL without TLS */
    bool peer_verified;
};

/* How far a subscriber's attempt to connect has come, which tells the cause if it fails. */
struct connect_attempt {
    struct lws *wsi;
    union address target; /* the proxy, or else the publisher */
    uint64_t start_ns;
    bool connected, tunnelled;
    const char *verify_error, *alert; /* why this end, or the other, broke off the TLS handshake */
};

struct websocket_link {
    struct link base;
    bool uses_tls;
    struct lws_context *context;
    struct lws_vhost *vhost;
    struct lws_protocols protocols[2];
    SSL_CTX *client_tls;
    int listener;
    struct connect_attempt attempt;
    struct connection connections[MAX_SUBSCRIBERS]; /* as spec->peers */
    struct connection *inbound;
    size_t upgraded;

    pthread_mutex_t lock; /* over the library, and each connection's wsi */
    struct receiver receiver;
    struct inbox inbox;
    uint8_t *outbox;
    uint64_t messages;
    pthread_t finisher;
    int wakeup;
    atomic_bool backed_up, closing;
};

/* context.c: the library's context, and what it reports. */
bool websocket_context_make(struct websocket_link *link, struct error *error);

/* listener.c */
bool websocket_listen(struct websocket_link *link, struct error *error);
void websocket_accept(struct websocket_link *link);
/* The unused connection that an upgrade request names, or NULL if it is not from one of this run's subscribers. */
struct connection *websocket_connection_for(struct websocket_link *link, struct lws *wsi);

/* client.c. From websocket_connect on, failures go to link->base.failure. */
bool websocket_choose_target(struct websocket_link *link, struct error *error);
void websocket_connect(struct websocket_link *link);
bool websocket_awaits_proxy(struct websocket_link *link);
void websocket_fail_connect(struct websocket_link *link, const char *detail);

/* tls.c */
bool websocket_tls_check(const struct link_spec *spec, struct error *error);
bool websocket_tls_configure(struct websocket_link *link, SSL_CTX *tls, struct error *error);

/* stream.c: samples, once every connection is made. */
void websocket_stream_start(struct websocket_link *link);
void websocket_stream_stop(struct websocket_link *link);
void websocket_receive(struct link *base);
enum send_result websocket_claim(struct link *base, size_t size, struct sample **sample);
enum send_result websocket_commit(struct link *base, struct sample *sample, size_t size);

/* evidence.c */
void websocket_note_path(struct connection *connection);
struct evidence websocket_evidence(struct link *base);

/* With its port, as HTTP writes it. */
struct label websocket_address_label(const union address *address);
