#include "transport/raw/socket.h"

#include "transport/network_log.h"
#include "transport/socket_limits.h"

#include <errno.h>
#include <unistd.h>

bool raw_set(int socket, int level, int option, int value, struct error *error)
{
    return setsockopt(socket, level, option, &value, sizeof value) == 0 ||
           fail(error, "cannot set socket option %d: %s", option, strerror(errno));
}

int raw_socket(const struct link_spec *spec, int type, struct error *error)
{
    struct socket_buffers buffers = socket_buffers_for(spec);
    /* Setting a size turns TCP's own tuning off, so only the user may. */
    bool sets_receive = (type & ~SOCK_NONBLOCK) == SOCK_DGRAM || spec->config.receive_buffer;
    int opened = socket(spec_family(spec), type | SOCK_CLOEXEC, 0);
    if (opened < 0) {
        fail(error, "cannot open a socket: %s", strerror(errno));
    } else if ((buffers.send && !raw_set(opened, SOL_SOCKET, SO_SNDBUF, buffers.send, error)) ||
               (sets_receive && !raw_set(opened, SOL_SOCKET, SO_RCVBUF, buffers.receive, error))) {
        close(opened);
        return -1;
    }
    return opened;
}

bool raw_check(int result, const char *action, const union address *address, struct error *error)
{
    const char *cause = strerror(errno);
    return result >= 0 ||
           fail(error, "cannot %s %s, port %u: %s\n  check the --nic, or choose another --domain-id or --port", action,
                address_label(address).text, ntohs(address->v4.sin_port), cause);
}

void raw_note_failure(const char *call, int socket)
{
    int cause = errno;
    union address peer = {.v6 = {0}};
    getpeername(socket, &peer.any, &(socklen_t){sizeof peer});
    network_log_failure(call, cause, &peer);
}

static const char *protocol_name(int protocol)
{
    if (protocol == IPPROTO_TCP)
        return "TCP";
    return protocol == IPPROTO_UDP ? "UDP" : "foreign";
}

struct evidence raw_evidence(const struct link_spec *spec, int socket, int protocol, uint64_t sent)
{
    union address peer;
    socklen_t peer_length = sizeof peer, protocol_length = sizeof protocol;
    int actual = 0;
    memset(&peer, 0, sizeof peer);
    if (sent == 0 || getsockopt(socket, SOL_SOCKET, SO_PROTOCOL, &actual, &protocol_length) != 0 ||
        getpeername(socket, &peer.any, &peer_length) != 0)
        return evidence_make(PATH_UNVERIFIED, "the socket is not connected, or has sent nothing");
    bool as_asked = actual == protocol && address_is_multicast(&peer) == (spec->config.group[0] != '\0');
    return evidence_make(as_asked ? PATH_VERIFIED : PATH_CONTRADICTED,
                         "the kernel took the samples on a %s socket that leads to %s", protocol_name(actual),
                         address_label(&peer).text);
}
