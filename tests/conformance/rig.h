/* Runs both ends of a link as real processes, with shared memory in place of the control channel. */
#pragma once

#include "transport/transport.h"

#include <stdatomic.h>

enum { RIG_MAX_SUBSCRIBERS = 3, RIG_MAX_SIZE = 40000 };

struct rig_end {
    atomic_bool open, ready, fenced, stalled;
    atomic_uint_fast64_t received, damaged, disordered, next;
    atomic_int pid;
    struct evidence evidence;
    struct error error;
};

/* Every process sees it. */
struct rig {
    struct link_config config;
    struct rig_end ends[RIG_MAX_SUBSCRIBERS + 1]; /* by cookie */
    atomic_bool silent;                           /* the echoer does not reply */
    atomic_bool done;
    atomic_uint_fast64_t fence;
    uint64_t sent, would_block;
    bool finished; /* the script ran to its end */
};

/* What the publisher's process does once the path is up. False if something did not happen in time. */
typedef bool rig_script(struct rig *rig, struct link *link);

/* Runs the script, and then `verify` in the test's own process, for every transport with these traits, in every mode.
 */
void rig_for_each_transport(unsigned traits, uint32_t subscribers, rig_script *script,
                            void (*verify)(const struct rig *));

/* Sends the next timed sample, with a payload that its receivers check. */
enum send_result rig_send(struct rig *rig, struct link *link, size_t size);

/* Returns once everything sent has arrived or is lost. */
bool rig_fence(struct rig *rig, struct link *link);

/* Sleeps a moment; false once the case has taken too long. */
bool rig_pause(void);
