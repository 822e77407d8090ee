/* What libwebsockets, OpenSSL and the kernel say of a link's connections. */
#include "transport/websocket/link.h"

#include "transport/interface_proof.h"

#include <openssl/ssl.h>

void websocket_note_path(struct connection *connection)
{
    socklen_t length = sizeof connection->remote;
    getpeername(connection->socket, &connection->remote.any, &length);
    const SSL *ssl = lws_is_ssl(connection->wsi) ? lws_get_ssl(connection->wsi) : NULL;
    if (!ssl)
        return;
    connection->tls_version = SSL_get_version(ssl);
    connection->cipher = SSL_get_cipher_name(ssl);
    connection->peer_verified = SSL_get0_verified_chain(ssl) && SSL_get_verify_result(ssl) == X509_V_OK;
}

static bool leads_to_target(const struct websocket_link *link, const struct connection *connection)
{
    return address_compare(&connection->remote, &link->attempt.target) == 0;
}

static bool is_as_asked(const struct websocket_link *link, const struct connection *connection)
{
    return (connection->cipher != NULL) == link->uses_tls &&
           (spec_is_publisher(link->base.spec) || leads_to_target(link, connection));
}

static struct evidence judge_connections(const struct websocket_link *link)
{
    const struct link_spec *spec = link->base.spec;
    if (!link->receiver.started || link->messages == 0)
        return evidence_make(PATH_UNVERIFIED, "the WebSocket is not open, or has sent nothing");
    const struct connection *shown = link->inbound;
    for (size_t i = 0; i < spec->peer_count; i++)
        if (!is_as_asked(link, &link->connections[i]))
            shown = &link->connections[i];
    struct evidence evidence = evidence_make(is_as_asked(link, shown) ? PATH_VERIFIED : PATH_CONTRADICTED,
                                             "libwebsockets took the samples on an upgraded connection ");
    if (spec_is_publisher(spec))
        TEXT_APPEND(evidence.text, "from %s", address_label(&shown->remote).text);
    else
        TEXT_APPEND(evidence.text, "to %s%s", spec->proxy && leads_to_target(link, shown) ? "the proxy at " : "",
                    websocket_address_label(&shown->remote).text);
    if (shown->cipher)
        TEXT_APPEND(evidence.text, ", under %s with %s; the other end's certificate was %s", shown->tls_version,
                    shown->cipher, shown->peer_verified ? "verified" : "not checked");
    else
        TEXT_APPEND(evidence.text, ", without TLS");
    return evidence;
}

struct evidence websocket_evidence(struct link *base)
{
    const struct websocket_link *link = (struct websocket_link *)base;
    struct egress_flows flows = {.count = 0};
    for (size_t i = 0; i < base->spec->peer_count; i++)
        egress_flows_add(&flows, link->connections[i].socket, NULL);
    return interface_proof_add(base, &flows, judge_connections(link));
}
