/* Runs a whole test on this host as separate processes, and sees that none is left. */
#pragma once

#include "transport/network_config.h"

enum { MAX_PROCESSES = MAX_SUBSCRIBERS + 16 };

/* A growing argv for this program. Starts zeroed. */
struct command_line {
    char **words;
    size_t count;
    struct label name; /* such as "subscriber 2" */
    bool expendable;   /* the leader judges whether the test can do without it */
    uint64_t pause_ns; /* of a leader: how long it may stay stopped before it is continued; 0 for ever */
    size_t position;   /* see placement.h */
};

PRINTF_LIKE(2) void command_line_add(struct command_line *line, const char *format, ...);
void command_line_free(struct command_line *line);

/* For a POSIX shell. The caller frees the text. */
char *command_line_quote(const struct command_line *line);

/* From now on, the end of a child wakes the main thread. */
void launcher_watch_children(void);

/* `lines[0]` is the leader, which has the terminal and whose exit code is returned. The others follow it, in cookie
 * order, and are heard from only if they fail before it. */
int launch(const struct command_line *lines, size_t count, struct error *error);

/* The first domain from `preferred` down that no other test here uses. It stays reserved until this process ends. */
bool launcher_reserve_domain(uint32_t preferred, int family, uint32_t *domain_id, struct error *error);

/* Refuses a peer on another host. */
bool launcher_check_local(const struct network_config *network, struct error *error);
