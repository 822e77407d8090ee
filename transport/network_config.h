/* A process's network settings: its domain, interface, ports and initial peers. */
#pragma once

#include "base/os/net.h"
#include "transport/link_config.h"

enum {
    /* A DDS domain has 240 unicast ports, and each process needs one for control and one for samples. */
    MAX_SUBSCRIBERS = 119,
    MAX_STORES = 15,
    MAX_PEERS = 128,
    MAX_DOMAIN_ID = 231,
    PUBLISHER_COOKIE = 0,
};

struct network_config {
    uint32_t domain_id;
    uint16_t port;                  /* the publisher's control port, from which the others follow; 0 for the domain's */
    uint16_t data_port, group_port; /* this end's own, if stated */
    struct interface interface;
    int family;            /* of the control channel */
    bool routed;           /* the interface was chosen by the route to a peer */
    bool stated;           /* the interface was chosen by the user */
    bool by_shared_memory; /* the only peer is shmem:// */
    bool spans_hosts; /* --hosts or a job has placed the roles, so one that is yet to join may be on another host */
    union address peers[MAX_PEERS];
    size_t peer_count;
};

/* With no remote peer and no `nic`, the choice is loopback. */
bool network_choose(struct network_config *network, const char *nic, const char *const *peers, size_t peer_count,
                    bool prefer_ipv6, struct error *error);

/* Such as "lo (127.0.0.1), domain 88". */
void network_describe(const struct network_config *network, int family, char *text, size_t capacity);

/* The option that gives another role the same ports, such as "--domain-id 88". */
struct label network_option(const struct network_config *network);

/* Ports follow the cookie, as RTPS ports follow the participant index. */
uint16_t network_base_port(const struct network_config *network);
uint16_t network_control_port(const struct network_config *network, uint32_t cookie);
uint16_t network_data_port(const struct network_config *network, uint32_t cookie);

/* `group` may be NULL. */
struct endpoint network_endpoint(const struct network_config *network, uint32_t cookie, const char *group);
