/* The options that all roles share: the transport, network, QoS, middleware, credentials and payload. */
#pragma once

#include "cli/options/arguments.h"
#include "subscriber/subscriber.h"
#include "transport/cyclone/config/user_config.h"
#include "transport/transport.h"

struct common_config {
    struct network_config network;
    const struct transport *transport; /* the default, if none was stated */
    const char *group;                 /* as stated, or NULL */
    struct qos qos;                    /* as stated; a profile states every policy */
    struct middleware middleware;
    struct user_config cyclone_config;
    char named_interface[256]; /* the interface that `cyclone_config` names */
    struct credentials credentials;
    struct pattern pattern;
    struct user_type *type; /* NULL for plain octets */
    cpu_set_t connection_cpus[MAX_CONNECTIONS];
    struct notes warnings;
};

/* By any of its names and spellings. */
const struct transport *common_options_find_transport(const char *name, struct error *error);

/* Fills a zeroed struct, and records the effective values in the arguments. Free it whatever the outcome. */
bool common_options_read(struct common_config *common, struct arguments *arguments, struct error *error);

/* Whether the link needs credentials, and the user has given none. */
bool common_options_lack_credentials(const struct common_config *common, const struct arguments *arguments);
void common_options_free(struct common_config *common);

/* Applies --cpus, --priority and --lock-memory to this process. */
bool common_options_apply_tuning(const struct arguments *arguments, struct error *error);

/* What a subscriber, or a market role that connects to another, has stated for itself. The other end chooses the rest.
 */
struct subscriber_setup common_options_for_subscriber(const struct common_config *common,
                                                      const struct arguments *arguments);

/* Whether the other end configures every link of this one. */
bool common_options_follows_another_end(const struct arguments *arguments);
