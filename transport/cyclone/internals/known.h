/* The releases of Cyclone that this room was written for, and the names that they give their threads. It needs only
 * the C library, since libddsweep-spin.so includes it too. */
#pragma once

#include "base/text.h"

#include <stdlib.h>
#include <sys/prctl.h>

#define KNOWN_CYCLONES "0.10.2 to 0.10.5, 11.0.0 and 11.0.1"
#define TRUST_VARIABLE "DDSWEEP_TRUST_CYCLONE"

enum cyclone_series { CYCLONE_UNKNOWN, CYCLONE_0_10, CYCLONE_11 };

/* docs/cyclone.md says what to read in a release before it is added here. */
static inline enum cyclone_series cyclone_series_of(const char *version)
{
    static const struct {
        const char *version;
        enum cyclone_series series;
    } known[] = {{"0.10.2", CYCLONE_0_10}, {"0.10.3", CYCLONE_0_10}, {"0.10.4", CYCLONE_0_10},
                 {"0.10.5", CYCLONE_0_10}, {"11.0.0", CYCLONE_11},   {"11.0.1", CYCLONE_11}};
    for (size_t i = 0; i < COUNT_OF(known); i++)
        if (text_is(version, known[i].version))
            return known[i].series;
    return CYCLONE_UNKNOWN;
}

/* Whether the user has asked that an unknown release be treated as a known one. */
static inline bool cyclone_is_trusted(void)
{
    const char *value = getenv(TRUST_VARIABLE);
    return value && text_is(value, "1");
}

enum cyclone_thread {
    THREAD_OTHER,
    THREAD_UNICAST,   /* blocks in recvmsg on the unicast data socket */
    THREAD_MULTICAST, /* likewise on the multicast one */
    THREAD_WAITSET,   /* waits for all other sockets: in select up to 0.10, and in epoll_wait from 11 */
    THREAD_SEND_QUEUE /* sends for writers that have a latency budget */
};

static inline enum cyclone_thread cyclone_thread_of_caller(void)
{
    static const char *const names[] = {[THREAD_UNICAST] = "recvUC",
                                        [THREAD_MULTICAST] = "recvMC",
                                        [THREAD_WAITSET] = "recv",
                                        [THREAD_SEND_QUEUE] = "sendq"};
    char name[16] = "";
    prctl(PR_GET_NAME, name);
    for (enum cyclone_thread thread = THREAD_UNICAST; thread <= THREAD_SEND_QUEUE; thread++)
        if (text_is(name, names[thread]))
            return thread;
    return THREAD_OTHER;
}

static inline bool cyclone_thread_has_own_socket(enum cyclone_thread thread)
{
    return thread == THREAD_UNICAST || thread == THREAD_MULTICAST;
}

static inline bool cyclone_thread_receives(enum cyclone_thread thread)
{
    return cyclone_thread_has_own_socket(thread) || thread == THREAD_WAITSET;
}
