/* Which numbered messages met a deadline, in fixed memory, under loss and reordering. Every other message missed it. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

/* A message that meets its deadline this far behind the newest is still counted, but no longer ends a run of misses. */
#define DEADLINE_TRACKER_WINDOW (UINT64_C(1) << 16)

/* Starts zeroed. Messages are numbered from 0. */
struct deadline_tracker {
    uint64_t met;
    uint64_t seen;    /* one past the highest number that has arrived */
    uint64_t met_end; /* one past the highest that met the deadline */
    struct miss_runs {
        uint64_t end; /* the messages before it have left the window */
        uint64_t current, longest;
    } runs;
    uint64_t window[DEADLINE_TRACKER_WINDOW / 64]; /* a bit for each later message that met it */
};

/* At most once for each number. */
void deadline_tracker_record(struct deadline_tracker *tracker, uint64_t number, bool met);

/* Of one tracker, or of several connections' together. */
struct deadline_counts {
    uint64_t trackers; /* 0 if nothing is known */
    uint64_t met, seen;
    uint64_t longest_run; /* among those that were seen */
    uint64_t met_end;     /* the lowest of any tracker */
};

/* Finding the longest run takes a pass over the window, so leave it out while messages are being timed. */
void deadline_counts_add(struct deadline_counts *counts, const struct deadline_tracker *tracker, bool with_runs);

struct misses {
    bool known;
    uint64_t missed, longest_run;
};

/* `due` is over all trackers, and `due_each` for each of them; 0 if that differs. */
struct misses deadline_misses(struct deadline_counts counts, uint64_t due, uint64_t due_each);
