/* The publisher's end. The listening socket is ours, so that it binds one address and its errors have names. */
#include "transport/websocket/link.h"

#include "transport/raw/socket.h"

bool websocket_listen(struct websocket_link *link, struct error *error)
{
    const struct link_spec *spec = link->base.spec;
    union address local = spec_address(spec, &spec->self);
    link->listener = raw_socket(spec, SOCK_STREAM | SOCK_NONBLOCK, error);
    return link->listener >= 0 && raw_set(link->listener, SOL_SOCKET, SO_REUSEADDR, 1, error) &&
           raw_check(bind(link->listener, &local.any, address_length(&local)), "listen on", &local, error) &&
           raw_check(listen(link->listener, MAX_SUBSCRIBERS), "listen on", &local, error);
}

/* A refused client does not fail the link: it may be a stranger, and a subscriber reports the cause itself. */
void websocket_accept(struct websocket_link *link)
{
    for (;;) {
        int socket = accept4(link->listener, NULL, NULL, SOCK_CLOEXEC | SOCK_NONBLOCK);
        if (socket < 0)
            return;
        lws_adopt_socket_vhost(link->vhost, socket); /* which closes what it cannot take */
    }
}

struct connection *websocket_connection_for(struct websocket_link *link, struct lws *wsi)
{
    const struct link_spec *spec = link->base.spec;
    struct label asked, path;
    if (lws_hdr_copy(wsi, asked.text, sizeof asked.text, WSI_TOKEN_GET_URI) <= 0)
        return NULL;
    for (size_t i = 0; i < spec->peer_count; i++) {
        TEXT_FORMAT(path.text, WEBSOCKET_PATH, spec->run_id, spec->peers[i].cookie);
        if (text_is(asked.text, path.text) && link->connections[i].socket < 0)
            return &link->connections[i];
    }
    return NULL;
}
