/* What became of one load during a step, as an entry of a row's `loads`. */
#pragma once

#include "base/os/clock.h"
#include "publisher/session/session.h"
#include "stream/end.h"

/* So many of a load's messages a second are timed. */
enum { LOAD_STAMP_RATE = 1000 };

/* A load that is no further behind than this, at the end of a step of that length, has kept up. */
static inline uint64_t load_grace_ns(uint64_t length_ns)
{
    return 100 * MILLISECOND + length_ns / 100;
}

/* From the publisher's end of the load and the subscribers' tallies of it. `due` is what it should have sent, and
 * `covered_ns` how long the measured step took. It warns of a load that was not reached. */
json_t *load_record(const struct session *session, struct stream_end *end, uint64_t due, uint64_t covered_ns);
