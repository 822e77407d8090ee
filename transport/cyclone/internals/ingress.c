#include "transport/cyclone/internals/ingress.h"

#include "transport/cyclone/rtps.h"

/* One of Cyclone's threads reads at most a unicast and a multicast socket, for discovery and for data. */
enum { MAX_SOCKETS_OF_THREAD = 4 };

static _Thread_local struct watched_socket {
    int socket;
    union address local; /* AF_UNSPEC if it is not an IP socket */
    bool had_interface;  /* Cyclone 11 asks for it too */
} watched[MAX_SOCKETS_OF_THREAD];
static _Thread_local size_t watched_count;

static bool tells_interface(const struct watched_socket *each)
{
    bool is_ipv6 = address_family(&each->local) == AF_INET6;
    int tells = 0;
    getsockopt(each->socket, is_ipv6 ? IPPROTO_IPV6 : IPPROTO_IP, is_ipv6 ? IPV6_RECVPKTINFO : IP_PKTINFO, &tells,
               &(socklen_t){sizeof tells});
    return tells;
}

static void ask_for_interface(const struct watched_socket *each, int wanted)
{
    if (each->had_interface)
        return;
    if (address_family(&each->local) == AF_INET)
        setsockopt(each->socket, IPPROTO_IP, IP_PKTINFO, &wanted, sizeof wanted);
    else if (address_family(&each->local) == AF_INET6)
        setsockopt(each->socket, IPPROTO_IPV6, IPV6_RECVPKTINFO, &wanted, sizeof wanted);
}

/* Returns the socket's port, or 0 if it is not to be watched. */
static uint16_t watch(int socket)
{
    for (size_t i = 0; i < watched_count; i++)
        if (watched[i].socket == socket)
            return address_port(&watched[i].local);
    if (watched_count == MAX_SOCKETS_OF_THREAD)
        return 0;
    struct watched_socket *added = &watched[watched_count++];
    *added = (struct watched_socket){socket};
    getsockname(socket, &added->local.any, &(socklen_t){sizeof added->local});
    if (address_family(&added->local) != AF_INET && address_family(&added->local) != AF_INET6)
        memset(&added->local, 0, sizeof added->local);
    added->had_interface = tells_interface(added);
    ask_for_interface(added, 1);
    return address_port(&added->local);
}

static unsigned interface_of(struct msghdr *message)
{
    for (struct cmsghdr *each = CMSG_FIRSTHDR(message); each; each = CMSG_NXTHDR(message, each)) {
        if (each->cmsg_level == IPPROTO_IP && each->cmsg_type == IP_PKTINFO)
            return (unsigned)((const struct in_pktinfo *)CMSG_DATA(each))->ipi_ifindex;
        if (each->cmsg_level == IPPROTO_IPV6 && each->cmsg_type == IPV6_PKTINFO)
            return ((const struct in6_pktinfo *)CMSG_DATA(each))->ipi6_ifindex;
    }
    return 0;
}

static void note(struct msghdr *message, size_t length, uint16_t port)
{
    struct remote_participant sender = {.port = port, .interface = interface_of(message)};
    if (message->msg_namelen > sizeof sender.source || length > message->msg_iov->iov_len)
        return;
    memcpy(&sender.source, message->msg_name, message->msg_namelen);
    sender.source = address_with_port(sender.source, 0);
    if (rtps_read_sender(message->msg_iov->iov_base, length, &sender))
        network_log_participant(&sender);
}

ssize_t ingress_receive(receive_call *receive, int socket, struct msghdr *message, int flags)
{
    uint16_t port = !message->msg_name || message->msg_iovlen != 1 ? 0 : watch(socket);
    if (!port)
        return receive(socket, message, flags);
    _Alignas(struct cmsghdr) char control[CMSG_SPACE(sizeof(struct in6_pktinfo))];
    bool lends_control = !message->msg_control;
    if (lends_control) {
        message->msg_control = control;
        message->msg_controllen = sizeof control;
    }
    ssize_t received = receive(socket, message, flags);
    if (received > 0)
        note(message, (size_t)received, port);
    if (lends_control) {
        message->msg_control = NULL;
        message->msg_controllen = 0;
    }
    return received;
}

void ingress_stop(void)
{
    while (watched_count > 0)
        ask_for_interface(&watched[--watched_count], 0);
}
