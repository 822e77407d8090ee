/* A libwebsockets context for each link, so that links share nothing, and the events that it reports. */
#include "transport/websocket/link.h"

#include "base/os/clock.h"

#include <errno.h>
#include <fcntl.h>
#include <netinet/tcp.h>
#include <openssl/ssl.h>

enum { KEEP = 0, HANG_UP = -1 };

/* Room for the library's own descriptors, and for clients that turn out to be strangers. */
enum { SPARE_DESCRIPTORS = 16 };

static struct websocket_link *link_of(const struct lws *wsi)
{
    return lws_context_user(lws_get_context(wsi));
}

/* Zero is left alone: setting a size turns TCP's own tuning off. */
static bool set_buffer(int socket, int option, uint32_t bytes)
{
    return bytes == 0 || setsockopt(socket, SOL_SOCKET, option, &bytes, sizeof bytes) == 0;
}

static bool tune(int socket, const struct link_config *config)
{
    int no_delay = !config->tcp_delay;
    return setsockopt(socket, IPPROTO_TCP, TCP_NODELAY, &no_delay, sizeof no_delay) == 0 &&
           set_buffer(socket, SO_SNDBUF, config->send_buffer) && set_buffer(socket, SO_RCVBUF, config->receive_buffer);
}

static int on_upgrade(struct websocket_link *link, struct lws *wsi, struct connection *connection)
{
    if (!connection || connection->socket >= 0)
        return HANG_UP;
    int socket = lws_get_socket_fd(wsi);
    if (tune(socket, &link->base.spec->config))
        connection->socket = fcntl(socket, F_DUPFD_CLOEXEC, 0);
    if (connection->socket < 0) {
        fail(&link->base.failure, "cannot set up a WebSocket: %s\n  check ulimit -n", strerror(errno));
        return HANG_UP;
    }
    connection->wsi = wsi;
    websocket_note_path(connection);
    if (lws_is_ssl(wsi)) /* or else OpenSSL would allocate for every message */
        SSL_clear_mode(lws_get_ssl(wsi), SSL_MODE_RELEASE_BUFFERS);
    link->upgraded++;
    return KEEP;
}

static int on_piece(struct websocket_link *link, struct lws *wsi, const void *piece, size_t length)
{
    bool taken = wsi == link->inbound->wsi && inbox_add(&link->inbox, piece, length, lws_is_final_fragment(wsi));
    return taken ? KEEP : HANG_UP;
}

static void on_end(struct websocket_link *link, const struct lws *wsi)
{
    for (size_t i = 0; i < link->base.spec->peer_count; i++) {
        struct connection *connection = &link->connections[i];
        if (connection->wsi == wsi) {
            connection->wsi = NULL;
            shutdown(connection->socket, SHUT_RDWR); /* our duplicate would keep it open, and its pollers asleep */
        }
    }
    if (wsi == link->attempt.wsi)
        websocket_fail_connect(link, NULL);
}

static int on_event(struct lws *wsi, enum lws_callback_reasons reason, void *user, void *in, size_t length)
{
    struct websocket_link *link = wsi ? link_of(wsi) : NULL;
    if (!link)
        return KEEP;
    switch (reason) {
    case LWS_CALLBACK_RECEIVE:
    case LWS_CALLBACK_CLIENT_RECEIVE:
        return on_piece(link, wsi, in, length);
    case LWS_CALLBACK_OPENSSL_LOAD_EXTRA_SERVER_VERIFY_CERTS:
        websocket_tls_configure(link, user, &link->base.failure);
        return KEEP;
    case LWS_CALLBACK_HTTP:
        return HANG_UP;
    case LWS_CALLBACK_FILTER_PROTOCOL_CONNECTION:
        lws_set_opaque_user_data(wsi, websocket_connection_for(link, wsi));
        return lws_get_opaque_user_data(wsi) ? KEEP : HANG_UP;
    case LWS_CALLBACK_ESTABLISHED:
        return on_upgrade(link, wsi, lws_get_opaque_user_data(wsi));
    case LWS_CALLBACK_WSI_CREATE: /* at a client, this comes once TCP has connected */
        link->attempt.connected = wsi == link->attempt.wsi && lws_get_socket_fd(wsi) >= 0;
        return KEEP;
    case LWS_CALLBACK_CLIENT_ESTABLISHED:
        return on_upgrade(link, wsi, &link->connections[0]);
    case LWS_CALLBACK_CLIENT_CONNECTION_ERROR:
        websocket_fail_connect(link, in);
        return KEEP;
    case LWS_CALLBACK_CLOSED:
    case LWS_CALLBACK_CLIENT_CLOSED:
    case LWS_CALLBACK_WSI_DESTROY:
        on_end(link, wsi);
        return KEEP;
    default:
        return KEEP;
    }
}

static uint64_t options_for(const struct websocket_link *link)
{
    uint64_t options = LWS_SERVER_OPTION_EXPLICIT_VHOSTS | LWS_SERVER_OPTION_DISABLE_OS_CA_CERTS;
    if (link->uses_tls)
        options |= LWS_SERVER_OPTION_DO_SSL_GLOBAL_INIT;
    if (link->uses_tls && spec_is_publisher(link->base.spec))
        options |= LWS_SERVER_OPTION_CREATE_VHOST_SSL_CTX;
    if (address_family(&link->attempt.target) == AF_INET)
        options |= LWS_SERVER_OPTION_DISABLE_IPV6;
    return options;
}

bool websocket_context_make(struct websocket_link *link, struct error *error)
{
    const struct link_spec *spec = link->base.spec;
    bool listens = spec_is_publisher(spec);
    /* A server gets a client SSL_CTX too. The library would otherwise make its own, and leak it once another link has
     * opened. */
    link->client_tls = link->uses_tls ? SSL_CTX_new(TLS_client_method()) : NULL;
    if (link->uses_tls && !listens && !websocket_tls_configure(link, link->client_tls, error))
        return false;
    /* The library would copy aside whatever exceeds tx_packet_size, even if the socket could take it. */
    link->protocols[0] = (struct lws_protocols){.name = WEBSOCKET_PROTOCOL,
                                                .callback = on_event,
                                                .rx_buffer_size = WEBSOCKET_READ_BYTES,
                                                .tx_packet_size = spec->config.max_size + WEBSOCKET_READ_BYTES};
    /* With a NULL proxy, the library would take one from the environment. An empty string means none. */
    struct label proxy = spec->proxy && !listens ? websocket_address_label(&link->attempt.target) : (struct label){""};
    unsigned timeout_s = (unsigned)(spec->timeout_ns / SECOND) + 1;
    struct lws_context_creation_info info = {.port = listens ? CONTEXT_PORT_NO_LISTEN_SERVER : CONTEXT_PORT_NO_LISTEN,
                                             .protocols = link->protocols,
                                             .options = options_for(link),
                                             .user = link,
                                             .http_proxy_address = proxy.text,
                                             .provided_client_ssl_ctx = link->client_tls,
                                             .alpn = "http/1.1",
                                             .pt_serv_buf_size = WEBSOCKET_READ_BYTES,
                                             .fd_limit_per_thread = (unsigned)spec->peer_count + SPARE_DESCRIPTORS,
                                             .timeout_secs = timeout_s,
                                             .connect_timeout_secs = timeout_s,
                                             .timeout_secs_ah_idle = timeout_s};
    lws_set_log_level(0, NULL);
    link->context = lws_create_context(&info);
    link->vhost = link->context ? lws_create_vhost(link->context, &info) : NULL;
    if (error_is_set(&link->base.failure))
        return fail(error, "%s", link->base.failure.text);
    return link->vhost || fail(error, "libwebsockets %s would not start\n  check ulimit -n", lws_get_library_version());
}
