/* Which threads Zenoh runs its tasks on. It takes that from $ZENOH_RUNTIME, once for the whole process.
 *
 * By default each kind of task has threads of its own, and a sample is handed over twice. Putting all on the receive
 * threads saves those wake-ups. But a callback that had to wait for room in the queue would then hold up the very task
 * that empties it, so the tuned preset does this only where the queue cannot fill. */
#pragma once

#include "transport/transport.h"

#define RUNTIME_VARIABLE "ZENOH_RUNTIME"
#define RUNTIME_SHARED "(app: (handover: rx), acc: (handover: rx), net: (handover: rx), tx: (handover: rx))"

/* Whether ddsweep has chosen RUNTIME_SHARED for this process, or would if this were its first link. */
bool runtime_is_shared(const struct link_spec *spec);

/* Call it before a link is opened. Fails if an earlier link has made a choice that this one cannot run under. */
bool runtime_choose(const struct link_spec *spec, struct error *error);
