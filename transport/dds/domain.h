/* A Cyclone domain with one participant, on one interface and one port, that calls only on the peers it is given. */
#pragma once

#include "transport/place.h"

#include <dds/dds.h>

struct domain_setup {
    uint32_t local_id; /* tells this process's domains apart; the place's id is the one on the wire */
    const struct place *place;
    int family;
    bool tcp, tls;
    uint16_t port; /* 0 for any */
    const union address *peers;
    size_t peer_count;
    uint16_t group_port;       /* 0 forbids multicast */
    const char *settings;      /* XML elements for inside <Domain>, which override ours */
    const char *user_settings; /* a whole configuration, which overrides both; or NULL */
};

struct domain {
    dds_entity_t domain, participant;
    bool has_tls;
    uint64_t knocks, knock_interval_ns, next_knock_ns;
};

bool domain_open(struct domain *domain, const struct domain_setup *setup, struct error *error);

/* Harmless if the domain is not open. */
void domain_close(struct domain *domain);

/* Announces the participant again if it is time to, and returns when it next will be. Cyclone's own timers are set to
 * many minutes, so that discovery is silent during a measurement. */
uint64_t domain_knock(struct domain *domain);

/* Turns a negative result of a Cyclone call into an error: "cannot <action>: <Cyclone's reason>". */
bool domain_check(dds_return_t result, const char *action, struct error *error);

/* Whether Cyclone accepts the user's settings. It sends nothing. */
bool domain_check_user_settings(const char *settings, uint32_t domain_id, struct error *error);
