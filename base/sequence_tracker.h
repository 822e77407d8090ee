/* Accounts for numbered messages under loss, duplication and reordering, in fixed memory. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

/* How far behind the newest message a straggler can still be told from a duplicate. */
#define SEQUENCE_TRACKER_WINDOW (UINT64_C(1) << 16)

/* Starts zeroed. Messages are numbered from 0; lost = sent - received. */
struct sequence_tracker {
    uint64_t received;   /* distinct messages */
    uint64_t duplicates; /* further copies */
    uint64_t reordered;  /* received, but after a later one */
    uint64_t expired;    /* behind the window, so they stay counted as lost */
    uint64_t next;       /* one past the highest number seen */
    uint64_t seen[SEQUENCE_TRACKER_WINDOW / 64];
};

/* True the first time that a number is recorded. */
bool sequence_tracker_record(struct sequence_tracker *tracker, uint64_t number);
