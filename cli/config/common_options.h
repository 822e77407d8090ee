/* From options to what every role needs, with all that can be refused before a run refused here. */
#pragma once

#include "cli/options/arguments.h"
#include "subscriber/subscriber.h"
#include "transport/cyclone/config/user_config.h"
#include "transport/transport.h"

struct setup {
    struct network_config network;
    const struct transport *transport; /* the default, if none was stated */
    const char *group;                 /* as stated, or NULL */
    struct qos qos;                    /* as stated; a profile states every policy */
    struct middleware middleware;
    struct user_config cyclone_config;
    char named_interface[256]; /* by that configuration */
    struct credentials credentials;
    struct pattern pattern;
    cpu_set_t connection_cpus[MAX_CONNECTIONS];
    struct notes warnings;
};

/* On a zeroed setup. It writes the effective values back into the arguments. Free it whatever the outcome. */
bool setup_read(struct setup *setup, struct arguments *arguments, struct error *error);

/* Whether the link needs credentials, and the user has given none. */
bool setup_lacks_credentials(const struct setup *setup, const struct arguments *arguments);
void setup_free(struct setup *setup);

/* Applies --cpus, --priority and --lock-memory to this process. */
bool setup_apply_tuning(const struct arguments *arguments, struct error *error);

/* What an end that follows another's plan has stated for itself. */
struct subscriber_setup setup_describe_follower(const struct setup *setup, const struct arguments *arguments);
