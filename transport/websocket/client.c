/* The WebSocket client, at a subscriber: connects to the publisher, directly or through a proxy, and explains a
 * failure. */
#include "transport/websocket/link.h"

#include "base/os/clock.h"

#include <ctype.h>
#include <errno.h>
#include <stdlib.h>

static union address publisher_of(const struct websocket_link *link)
{
    return spec_address(link->base.spec, link->base.spec->peers);
}

static struct label host_label(const union address *address)
{
    struct label label;
    TEXT_FORMAT(label.text, address_family(address) == AF_INET6 ? "[%s]" : "%s", address_label(address).text);
    return label;
}

struct label websocket_address_label(const union address *address)
{
    struct label label = host_label(address);
    TEXT_APPEND(label.text, ":%u", ntohs(address->v4.sin_port));
    return label;
}

bool websocket_choose_target(struct websocket_link *link, struct error *error)
{
    const char *proxy = link->base.spec->proxy;
    if (!proxy) {
        link->attempt.target = publisher_of(link);
        return true;
    }
    char host[256];
    uint16_t port = 0;
    if (!endpoint_split(proxy, host, &port, error) ||
        !address_resolve(host, spec_family(link->base.spec), &link->attempt.target, error)) {
        error_prefix(error, "--proxy");
        return false;
    }
    link->attempt.target = address_with_port(link->attempt.target, port);
    return true;
}

void websocket_connect(struct websocket_link *link)
{
    const struct link_spec *spec = link->base.spec;
    union address own = spec_address(spec, &spec->self), publisher = publisher_of(link);
    struct label local = address_label(&own), host = websocket_address_label(&publisher), path;
    /* The library copies the address into CONNECT as it is, and otherwise resolves it. */
    struct label address = spec->proxy ? host_label(&publisher) : address_label(&publisher);
    bool scoped = !spec->proxy && spec->config.ipv6 && IN6_IS_ADDR_LINKLOCAL(&publisher.v6.sin6_addr);
    if (scoped)
        TEXT_APPEND(address.text, "%%%u", spec->network->interface.index);
    TEXT_FORMAT(path.text, WEBSOCKET_PATH, spec->run_id, spec->self.cookie);
    link->attempt.start_ns = clock_now_ns();
    struct lws_client_connect_info info = {
        .context = link->context,
        .vhost = link->vhost,
        .address = address.text,
        .port = ntohs(publisher.v4.sin_port),
        .host = host.text,
        .path = path.text,
        .protocol = WEBSOCKET_PROTOCOL,
        .alpn = "http/1.1",
        .iface = spec->proxy || scoped ? NULL : local.text, /* a proxy may lie behind another interface */
        .ssl_connection = LCCSCF_HTTP_NO_FOLLOW_REDIRECT |
                          (link->uses_tls ? LCCSCF_USE_SSL | LCCSCF_SKIP_SERVER_CERT_HOSTNAME_CHECK : 0),
        .pwsi = &link->attempt.wsi};
    if (!lws_client_connect_via_info(&info))
        websocket_fail_connect(link, NULL);
}

static void fail_at_proxy(struct websocket_link *link, const char *answer)
{
    union address publisher = publisher_of(link);
    fail(&link->base.failure,
         "the proxy at %s did not connect to %s: %s\n"
         "  check that it is an HTTP proxy, that it allows CONNECT to that port without a password, and that it can "
         "reach that address",
         link->base.spec->proxy, websocket_address_label(&publisher).text, answer);
}

/* libwebsockets hides a proxy's status, and treats the first piece of its answer as the whole. So peek at the socket
 * first. */
bool websocket_awaits_proxy(struct websocket_link *link)
{
    const struct link_spec *spec = link->base.spec;
    struct connect_attempt *attempt = &link->attempt;
    if (!spec->proxy || !attempt->wsi || attempt->tunnelled)
        return false;
    /* Give up before the other end times out, since its error cannot name the cause. */
    if (clock_now_ns() - attempt->start_ns > spec->timeout_ns / 4 * 3)
        fail_at_proxy(link, "it gave no answer in time");
    if (!attempt->connected)
        return false;
    char answer[4096] = "";
    ssize_t got = recv(lws_get_socket_fd(attempt->wsi), answer, sizeof answer - 1, MSG_PEEK | MSG_DONTWAIT);
    if (got == 0 || (got < 0 && errno != EAGAIN && errno != EINTR))
        fail_at_proxy(link, "it hung up");
    if (!strchr(answer, '\n'))
        return true;
    if (strncmp(answer, "HTTP/1.", 7) == 0 && strncmp(answer + 8, " 200", 4) == 0) {
        attempt->tunnelled = strstr(answer, "\r\n\r\n") != NULL;
        return !attempt->tunnelled;
    }
    int printable = 0;
    while (isprint((unsigned char)answer[printable]))
        printable++;
    char status[128];
    TEXT_FORMAT(status, "it answered \"%.*s\"", printable, answer);
    fail_at_proxy(link, status);
    return true;
}

void websocket_fail_connect(struct websocket_link *link, const char *detail)
{
    const struct link_spec *spec = link->base.spec;
    struct connect_attempt *attempt = &link->attempt;
    struct error *failure = &link->base.failure;
    union address publisher = publisher_of(link);
    struct label where = websocket_address_label(&publisher);
    attempt->wsi = NULL;
    if (link->upgraded > 0)
        return;
    detail = detail ? detail : "the connection was closed";
    if (!attempt->connected && spec->proxy)
        fail(failure, "cannot connect to the proxy at %s\n  check that it is running there, or correct --proxy",
             spec->proxy);
    else if (!attempt->connected)
        fail(failure,
             "cannot connect to %s: %s\n  a firewall may be closing that TCP port: open it, or go through a --proxy",
             where.text, detail);
    else if (spec->proxy && !attempt->tunnelled)
        fail_at_proxy(link, detail);
    else if (attempt->verify_error)
        fail(failure,
             "the certificate of %s is not trusted: %s\n"
             "  give --castore the authority that signed it, or accept any with --no-verify",
             where.text, attempt->verify_error);
    else if (link->uses_tls)
        fail(failure,
             "%s refused the TLS connection: %s\n"
             "  if that end has a --castore, give this one a --cert and --key which that authority signed",
             where.text, attempt->alert ? attempt->alert : detail);
    else
        fail(failure, "%s refused the WebSocket: %s\n  check that nothing between the two ends rewrites HTTP",
             where.text, detail);
}
