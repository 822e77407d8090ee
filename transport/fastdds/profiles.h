/* The user's Fast DDS profiles: what applies of them, as flat settings, and what does not. */
#pragma once

#include "base/text.h"
#include "qos/policies.h"

#include <jansson.h>

enum profile_kind { PROFILE_PARTICIPANT, PROFILE_WRITER, PROFILE_READER, PROFILE_KINDS };

struct profiles {
    /* As a result has them. A path is such as data_writer/times/heartbeatPeriod/nanosec. A transport's descriptor is
     * under its type, as in UDPv4/maxMessageSize. */
    json_t *settings, *not_applied;
    struct label names[PROFILE_KINDS]; /* under which Fast DDS has each; empty if the file has no default one */
    struct qos qos;                    /* the policies that the defaults state; QOS_UNSET for the others */
};

/* Reads the file and gives it to Fast DDS, once for each path. A NULL path has no settings. The result lasts as long
 * as the process. Only on the main thread. */
const struct profiles *profiles_load(const char *path, struct error *error);

/* NULL if there is none. */
const char *profiles_name(const struct profiles *profiles, enum profile_kind kind);

/* Keeps Fast DDS from taking profiles or discovery servers from the environment and the working folder. */
void profiles_ignore_environment(void);
