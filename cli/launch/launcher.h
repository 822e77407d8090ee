/* Runs a whole test on this host as separate processes, and sees that none is left. */
#pragma once

#include "cli/config/placement.h"

/* A process to start. */
struct role_process {
    struct command_line line;
    struct label name; /* such as "subscriber 2" */
    bool expendable;   /* if it is killed, the leader judges whether the test can go on */
    uint64_t pause_ns; /* of a leader: how long it may stay stopped before it is continued; 0 for ever */
    size_t position;   /* in the order that samples travel, from 0 for the sender */
};

/* From now on, the end of a child wakes the main thread. */
void launcher_watch_children(void);

/* `processes[0]` is the leader: the publisher or the first consumer. It has the terminal, and its exit code is
 * returned. The others are followers, in cookie order. Their messages are shown only if they fail before the leader. */
int launch(const struct role_process *processes, size_t count, struct error *error);

/* The first domain from `preferred` down that no other test here uses. It stays reserved until this process ends. */
bool launcher_reserve_domain(uint32_t preferred, int family, uint32_t *domain_id, struct error *error);
