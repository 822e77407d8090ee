#include "base/os/route.h"

#include <errno.h>
#include <linux/rtnetlink.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

static int option_of(int socket, int level, int name)
{
    int value = 0;
    getsockopt(socket, level, name, &value, &(socklen_t){sizeof value});
    return value;
}

bool socket_flow_of(int socket, const union address *destination, struct socket_flow *flow)
{
    memset(flow, 0, sizeof *flow);
    if (destination)
        memcpy(&flow->remote, destination, address_length(destination));
    else if (getpeername(socket, &flow->remote.any, &(socklen_t){sizeof flow->remote}) != 0)
        return false;
    flow->protocol = option_of(socket, SOL_SOCKET, SO_PROTOCOL);
    flow->bound_interface = (unsigned)option_of(socket, SOL_SOCKET, SO_BINDTOIFINDEX);
    if (!flow->bound_interface && address_family(&flow->remote) == AF_INET6 && address_is_multicast(&flow->remote))
        flow->bound_interface = (unsigned)option_of(socket, IPPROTO_IPV6, IPV6_MULTICAST_IF);
    return getsockname(socket, &flow->local.any, &(socklen_t){sizeof flow->local}) == 0;
}

struct route_message {
    struct nlmsghdr header;
    struct rtmsg route;
    char attributes[1024];
};

static void add_attribute(struct route_message *message, unsigned short type, const void *value, size_t length)
{
    struct rtattr *attribute = (struct rtattr *)((char *)message + message->header.nlmsg_len);
    *attribute = (struct rtattr){.rta_len = (unsigned short)RTA_LENGTH(length), .rta_type = type};
    memcpy(RTA_DATA(attribute), value, length);
    message->header.nlmsg_len += (uint32_t)RTA_SPACE(length);
}

/* Returns the address's length in bits. */
static unsigned char add_address(struct route_message *message, unsigned short type, const union address *address)
{
    if (address_family(address) == AF_INET6) {
        add_attribute(message, type, &address->v6.sin6_addr, sizeof address->v6.sin6_addr);
        return 128;
    }
    add_attribute(message, type, &address->v4.sin_addr, sizeof address->v4.sin_addr);
    return 32;
}

static void describe_flow(struct route_message *question, const struct socket_flow *flow)
{
    *question = (struct route_message){.header = {NLMSG_LENGTH(sizeof question->route), RTM_GETROUTE, NLM_F_REQUEST},
                                       .route.rtm_family = (unsigned char)address_family(&flow->remote)};
    question->route.rtm_dst_len = add_address(question, RTA_DST, &flow->remote);
    question->route.rtm_src_len = add_address(question, RTA_SRC, &flow->local);
    uint32_t interface = flow->bound_interface;
    if (!interface && address_is_link_local(&flow->local))
        interface = flow->local.v6.sin6_scope_id;
    if (interface)
        add_attribute(question, RTA_OIF, &interface, sizeof interface);
    if (!flow->protocol)
        return;
    add_attribute(question, RTA_IP_PROTO, &(uint8_t){(uint8_t)flow->protocol}, 1);
    add_attribute(question, RTA_SPORT, &flow->local.v4.sin_port, sizeof(in_port_t));
    add_attribute(question, RTA_DPORT, &flow->remote.v4.sin_port, sizeof(in_port_t));
}

/* Returns an errno, or 0. */
static int read_answer(struct route_message *answer, size_t length, struct kernel_route *route)
{
    if (length < NLMSG_LENGTH(sizeof answer->route))
        return EPROTO;
    if (answer->header.nlmsg_type == NLMSG_ERROR) {
        int negated;
        memcpy(&negated, &answer->route, sizeof negated);
        return negated ? -negated : EPROTO;
    }
    *route = (struct kernel_route){.is_local = answer->route.rtm_type == RTN_LOCAL};
    size_t left = length - NLMSG_LENGTH(sizeof answer->route);
    for (struct rtattr *each = RTM_RTA(&answer->route); RTA_OK(each, left); each = RTA_NEXT(each, left))
        if (each->rta_type == RTA_OIF)
            memcpy(&route->interface, RTA_DATA(each), sizeof route->interface);
    return route->interface ? 0 : ENETUNREACH;
}

bool route_find(const struct socket_flow *flow, struct kernel_route *route)
{
    int kernel = socket(AF_NETLINK, SOCK_RAW | SOCK_CLOEXEC, NETLINK_ROUTE);
    if (kernel < 0)
        return false;
    struct route_message message;
    describe_flow(&message, flow);
    /* The kernel has answered by the time that send returns. */
    ssize_t length = send(kernel, &message, message.header.nlmsg_len, 0);
    if (length > 0)
        length = recv(kernel, &message, sizeof message, MSG_DONTWAIT);
    int cause = length < 0 ? errno : read_answer(&message, (size_t)length, route);
    close(kernel);
    errno = cause;
    return cause == 0;
}

unsigned route_mtu(const union address *peer)
{
    bool ipv6 = address_family(peer) == AF_INET6;
    int probe = socket(address_family(peer), SOCK_DGRAM | SOCK_CLOEXEC, 0), mtu = 0;
    if (probe < 0)
        return 0;
    if (connect(probe, &peer->any, address_length(peer)) == 0)
        mtu = ipv6 ? option_of(probe, IPPROTO_IPV6, IPV6_MTU) : option_of(probe, IPPROTO_IP, IP_MTU);
    close(probe);
    return (unsigned)mtu;
}

struct label interface_label(unsigned index)
{
    struct label name;
    if (!if_indextoname(index, name.text))
        TEXT_FORMAT(name.text, "interface %u", index);
    return name;
}

void interface_counts_read(struct interface_counts *counts)
{
    enum { SENT_BYTES_COLUMN = 9 };
    counts->count = 0;
    FILE *table = fopen("/proc/self/net/dev", "re");
    if (!table)
        return;
    char line[512];
    while (counts->count < MAX_COUNTED_INTERFACES && fgets(line, sizeof line, table)) {
        char *at = strchr(line, ':');
        if (!at)
            continue;
        *at++ = '\0';
        struct interface_count *entry = &counts->each[counts->count];
        TEXT_COPY(entry->name, text_trim(line));
        for (int column = 1; column <= SENT_BYTES_COLUMN; column++)
            entry->sent_bytes = strtoull(at, &at, 10);
        counts->count += entry->sent_bytes > 0 && !text_is(entry->name, "lo");
    }
    fclose(table);
}

static uint64_t sent_by(const struct interface_counts *counts, const char *name)
{
    for (size_t i = 0; i < counts->count; i++)
        if (text_is(counts->each[i].name, name))
            return counts->each[i].sent_bytes;
    return 0;
}

uint64_t interface_counts_growth(const struct interface_counts *before, const struct interface_counts *after,
                                 const char *name)
{
    uint64_t start = sent_by(before, name), end = sent_by(after, name);
    return end > start ? end - start : 0;
}
