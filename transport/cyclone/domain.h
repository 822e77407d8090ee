/* A Cyclone domain with one participant, on one interface and one port, that discovers only the peers it is given. */
#pragma once

#include "transport/network_config.h"

#include <dds/dds.h>
#include <jansson.h>

#define DOMAIN_INTERFACE_SETTING "General/Interfaces/NetworkInterface[@address]"

struct domain_setup {
    uint32_t local_id; /* tells this process's domains apart; network->domain_id is on the wire */
    const struct network_config *network;
    int family;
    bool tcp, tls;
    uint16_t port; /* 0 for any */
    const union address *peers;
    size_t peer_count;
    uint16_t group_port;  /* 0 forbids multicast */
    const char *settings; /* XML elements for inside <Domain>, with none of those that domain_addressing gives */
};

struct domain {
    dds_entity_t domain, participant;
    bool has_tls;
    uint64_t announcements, announce_interval_ns, next_announce_ns;
};

bool domain_open(struct domain *domain, const struct domain_setup *setup, struct error *error);

/* As dds_create_domain, with the reason for a failure in domain_first_error. */
dds_entity_t domain_create(uint32_t local_id, const char *configuration);

/* The settings by which the domain has its interface, ports and peers. */
json_t *domain_addressing(const struct domain_setup *setup);

/* A topic that an end on any version of Cyclone matches. */
dds_entity_t domain_make_control_topic(const struct domain *domain, const dds_topic_descriptor_t *type,
                                       const char *name);

/* Harmless if the domain is not open. */
void domain_close(struct domain *domain);

/* Announces the participant again if it is time to, and returns when it next will be. Cyclone's own timer may be set
 * to many minutes, so that discovery is silent during a measurement. */
uint64_t domain_announce(struct domain *domain);

/* Turns a negative result of a Cyclone call into an error: "cannot <action>: <Cyclone's reason>". */
bool domain_check(dds_return_t result, const char *action, struct error *error);

/* Cyclone's first error message on this thread since the last reset; "" if there is none. */
void domain_reset_error(void);
const char *domain_first_error(void);
