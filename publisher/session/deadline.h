/* A row's `deadline`: how many of its messages were lost or took too long. */
#pragma once

#include "base/deadline_tracker.h"
#include "publisher/session/session.h"

/* Of the one-way times that the subscribers have just reported: the most misses of any of them, and the longest run of
 * any. It is known only if all share the clock. The last two arguments are as for deadline_misses, but a `due` of 0
 * stands for the messages that each has seen so far. */
struct misses deadline_worst_subscriber(const struct session *session, uint64_t due, uint64_t due_each);

/* Adds a step of `due` messages to the row. */
void deadline_record(json_t *row, uint64_t limit_ns, uint64_t due, struct misses misses, struct misses one_way);
