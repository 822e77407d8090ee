#include "base/os/net.h"

#include <arpa/inet.h>
#include <errno.h>
#include <ifaddrs.h>
#include <netdb.h>
#include <stdlib.h>
#include <sys/ioctl.h>
#include <sys/un.h>
#include <unistd.h>

bool address_parse(const char *text, union address *address)
{
    struct label bare;
    size_t length = strlen(text);
    bool bracketed = length > 2 && text[0] == '[' && text[length - 1] == ']';
    TEXT_FORMAT(bare.text, "%.*s", (int)(bracketed ? length - 2 : length), text + bracketed);
    memset(address, 0, sizeof *address);
    if (inet_pton(AF_INET, bare.text, &address->v4.sin_addr) == 1)
        address->any.sa_family = AF_INET;
    else if (inet_pton(AF_INET6, bare.text, &address->v6.sin6_addr) == 1)
        address->any.sa_family = AF_INET6;
    return address_family(address) != AF_UNSPEC;
}

static union address address_from(const struct sockaddr *system)
{
    union address address;
    memset(&address, 0, sizeof address);
    if (system && (system->sa_family == AF_INET || system->sa_family == AF_INET6))
        memcpy(&address, system, system->sa_family == AF_INET ? sizeof address.v4 : sizeof address.v6);
    return address_with_port(address, 0);
}

bool endpoint_split(const char *text, char host[256], uint16_t *port, struct error *error)
{
    const char *colon = strrchr(text, ':');
    char *end = NULL;
    unsigned long number = colon && colon[1] >= '0' && colon[1] <= '9' ? strtoul(colon + 1, &end, 10) : 0;
    if (number == 0 || number > UINT16_MAX || *end || colon == text || strpbrk(text, "/@"))
        return refuse(error, "'%s' is not HOST:PORT\n  write it as proxy.example:3128, or [::1]:3128", text);
    text_format(host, 256, "%.*s", (int)(colon - text), text);
    *port = (uint16_t)number;
    return true;
}

bool address_resolve(const char *text, int preferred_family, union address *address, struct error *error)
{
    if (address_parse(text, address))
        return true;
    struct addrinfo hints = {.ai_socktype = SOCK_DGRAM}, *found;
    int cause = getaddrinfo(text, NULL, &hints, &found);
    if (cause)
        return refuse(error, "unknown host '%s': %s\n  check its spelling, or give its address", text,
                      gai_strerror(cause));
    const struct addrinfo *choice = found;
    while (choice->ai_next && choice->ai_family != preferred_family)
        choice = choice->ai_next;
    *address = address_from(choice->ai_addr);
    freeaddrinfo(found);
    return true;
}

struct label address_label(const union address *address)
{
    struct label label = {""};
    if (address_family(address) == AF_INET)
        inet_ntop(AF_INET, &address->v4.sin_addr, label.text, sizeof label.text);
    else if (address_family(address) == AF_INET6)
        inet_ntop(AF_INET6, &address->v6.sin6_addr, label.text, sizeof label.text);
    return label;
}

union address address_with_port(union address address, uint16_t port)
{
    address.v4.sin_port = htons(port); /* both families keep it in the same place */
    return address;
}

socklen_t address_length(const union address *address)
{
    return address_family(address) == AF_INET6 ? sizeof address->v6 : sizeof address->v4;
}

bool address_is_multicast(const union address *address)
{
    if (address_family(address) == AF_INET6)
        return IN6_IS_ADDR_MULTICAST(&address->v6.sin6_addr);
    return address_family(address) == AF_INET && IN_MULTICAST(ntohl(address->v4.sin_addr.s_addr));
}

bool address_is_loopback(const union address *address)
{
    if (address_family(address) == AF_INET6)
        return IN6_IS_ADDR_LOOPBACK(&address->v6.sin6_addr);
    return address_family(address) == AF_INET && ntohl(address->v4.sin_addr.s_addr) >> 24 == IN_LOOPBACKNET;
}

bool address_is_link_local(const union address *address)
{
    return address_family(address) == AF_INET6 && IN6_IS_ADDR_LINKLOCAL(&address->v6.sin6_addr);
}

int address_compare(const union address *a, const union address *b)
{
    int order = address_family(a) - address_family(b);
    if (order == 0 && address_family(a) == AF_INET6)
        order = memcmp(&a->v6.sin6_addr, &b->v6.sin6_addr, sizeof a->v6.sin6_addr);
    else if (order == 0)
        order = memcmp(&a->v4.sin_addr, &b->v4.sin_addr, sizeof a->v4.sin_addr);
    return order ? order : ntohs(a->v4.sin_port) - ntohs(b->v4.sin_port);
}

bool address_same_host(const union address *a, const union address *b)
{
    union address first = address_with_port(*a, 0), second = address_with_port(*b, 0);
    return address_compare(&first, &second) == 0;
}

bool udp_port_is_free(int family, uint16_t port)
{
    union address anywhere;
    address_parse(family == AF_INET6 ? "::" : "0.0.0.0", &anywhere);
    anywhere = address_with_port(anywhere, port);
    int probe = socket(family, SOCK_DGRAM | SOCK_CLOEXEC, 0);
    if (probe < 0)
        return true;
    bool taken = bind(probe, &anywhere.any, address_length(&anywhere)) != 0 && errno == EADDRINUSE;
    close(probe);
    return !taken;
}

static unsigned mtu_of(const char *name)
{
    struct ifreq request = {0};
    TEXT_COPY(request.ifr_name, name);
    int probe = socket(AF_UNIX, SOCK_DGRAM | SOCK_CLOEXEC, 0);
    if (probe < 0)
        return 0;
    bool known = ioctl(probe, SIOCGIFMTU, &request) == 0;
    close(probe);
    return known ? (unsigned)request.ifr_mtu : 0;
}

static void describe(const struct ifaddrs *all, const struct ifaddrs *chosen, struct interface *interface)
{
    memset(interface, 0, sizeof *interface);
    TEXT_COPY(interface->name, chosen->ifa_name);
    interface->index = if_nametoindex(chosen->ifa_name);
    interface->mtu = mtu_of(chosen->ifa_name);
    interface->loopback = chosen->ifa_flags & IFF_LOOPBACK;
    interface->multicast = chosen->ifa_flags & (IFF_MULTICAST | IFF_LOOPBACK);
    for (const struct ifaddrs *entry = all; entry; entry = entry->ifa_next) {
        union address address = address_from(entry->ifa_addr);
        if (!text_is(entry->ifa_name, chosen->ifa_name) || address_family(&address) == AF_UNSPEC)
            continue;
        union address *slot = address_family(&address) == AF_INET ? &interface->v4 : &interface->v6;
        if (address_family(slot) == AF_UNSPEC || entry == chosen || address_is_link_local(slot))
            *slot = address;
    }
}

static bool refuse_interface(const struct ifaddrs *all, const char *wanted, struct error *error)
{
    char known[512] = "";
    for (const struct ifaddrs *entry = all; entry; entry = entry->ifa_next) {
        union address address = address_from(entry->ifa_addr);
        if ((entry->ifa_flags & IFF_UP) && address_family(&address) != AF_UNSPEC && !address_is_link_local(&address))
            TEXT_APPEND(known, "%s%s (%s)", known[0] ? ", " : "", entry->ifa_name, address_label(&address).text);
    }
    if (if_nametoindex(wanted))
        return refuse(error, "interface '%s' is down or has no address\n  bring it up, or give --nic one of: %s",
                      wanted, known[0] ? known : "(none is up)");
    return refuse(error, "unknown interface '%s'\n  give --nic one of: %s", wanted, known[0] ? known : "(none is up)");
}

/* An interface matches its own address, and that of its network. */
static bool has_address(const struct ifaddrs *entry, const union address *wanted)
{
    union address own = address_from(entry->ifa_addr), network = own;
    if (address_family(&own) == AF_INET && entry->ifa_netmask)
        network.v4.sin_addr.s_addr &= ((const struct sockaddr_in *)entry->ifa_netmask)->sin_addr.s_addr;
    return address_compare(&own, wanted) == 0 || address_compare(&network, wanted) == 0;
}

bool interface_find(const char *name_or_address, struct interface *interface, struct error *error)
{
    struct ifaddrs *all;
    if (getifaddrs(&all) != 0)
        return fail(error, "cannot list the network interfaces: %s", strerror(errno));
    union address wanted;
    bool by_address = address_parse(name_or_address, &wanted);
    const struct ifaddrs *entry = all;
    for (; entry; entry = entry->ifa_next) {
        union address address = address_from(entry->ifa_addr);
        if ((entry->ifa_flags & IFF_UP) && address_family(&address) != AF_UNSPEC &&
            (by_address ? has_address(entry, &wanted) : text_is(entry->ifa_name, name_or_address)))
            break;
    }
    if (entry)
        describe(all, entry, interface);
    else
        refuse_interface(all, name_or_address, error);
    freeifaddrs(all);
    return entry != NULL;
}

bool interface_toward(const union address *peer, struct interface *interface, struct error *error)
{
    union address target = address_with_port(*peer, 9), source;
    socklen_t length = sizeof source;
    memset(&source, 0, sizeof source);
    int probe = socket(address_family(peer), SOCK_DGRAM | SOCK_CLOEXEC, 0);
    bool routed = probe >= 0 && connect(probe, &target.any, address_length(&target)) == 0 &&
                  getsockname(probe, &source.any, &length) == 0;
    int cause = errno;
    if (probe >= 0)
        close(probe);
    if (!routed)
        return refuse(error, "no route to peer %s: %s\n  check the address, and `ip route`", address_label(peer).text,
                      strerror(cause));
    return interface_find(address_label(&source).text, interface, error);
}

int net_reserve(const char *kind, unsigned number)
{
    struct sockaddr_un name = {.sun_family = AF_UNIX}; /* abstract, since it starts with a NUL */
    text_format(name.sun_path + 1, sizeof name.sun_path - 1, "ddsweep-%s-%u", kind, number);
    int holder = socket(AF_UNIX, SOCK_DGRAM | SOCK_CLOEXEC, 0);
    if (holder < 0 || bind(holder, (struct sockaddr *)&name, sizeof name) == 0)
        return holder;
    close(holder);
    errno = EADDRINUSE;
    return -1;
}
