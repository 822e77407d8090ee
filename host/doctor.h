/* Checks of this host's fitness for measuring. They only read. */
#pragma once

#include "results/model/result.h"
#include "transport/network_config.h"

#include <sched.h>

struct examined_host {
    const char *root; /* in front of /proc and /sys; "" but in tests */
    cpu_set_t cpus;   /* that a test would run on */
    const struct network_config *network;
    json_t *findings;
};

/* Clock source, governor, idle states, isolation, SMT, unequal cores, virtualization and CPU quota. */
void doctor_examine_cpus(const struct examined_host *host);

/* Socket buffers, /dev/shm, RouDi and multicast. */
void doctor_examine_paths(const struct examined_host *host);

/* For the checks themselves. */
enum health { HEALTH_OK, HEALTH_WARN, HEALTH_UNKNOWN };

struct finding {
    const char *check;
    enum health health;
    char found[192];
    const char *effect; /* on the numbers, when it is not in order */
    char fix[256];
};

void doctor_note(const struct examined_host *host, const struct finding *finding);

/* The start of a file under the root; "" if there is none. */
PRINTF_LIKE(2) struct label doctor_read(const struct examined_host *host, const char *path_format, ...);
