/* Starts the processes of a whole test where its placement says, each with the addresses that it needs. */
#pragma once

#include "cli/config/settings.h"
#include "cli/launch/launcher.h"

struct deployment {
    const struct settings *settings;
    uint32_t domain_id;
    struct label addresses[MAX_PROCESSES];        /* of each host */
    struct role_process processes[MAX_PROCESSES]; /* the leader is the first */
    size_t count;
};

/* Finds each host's address, or a free domain on this host. */
bool deploy_prepare(struct deployment *deployment, const struct settings *settings, struct error *error);

/* Adds a process whose command line starts with "ddsweep ROLE". */
struct role_process *deploy_add_process(struct deployment *deployment, enum command_id role, size_t position);

/* Adds the user's whole command line, and the options that follow from the placement. */
void deploy_pass_all_options(const struct deployment *deployment, struct role_process *process);

/* Adds the domain, the interface, and the address of the process that this one connects to. */
enum { NO_PEER = -1 };
void deploy_pass_network(const struct deployment *deployment, struct role_process *process, long peer_position);

/* Runs the processes to their end, frees their command lines, and returns the leader's exit code. */
int deploy_launch(struct deployment *deployment, struct error *error);
