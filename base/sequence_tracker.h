/* Accounts for numbered messages under loss, duplication and reordering, in fixed memory. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

/* How far behind the newest message a straggler can still be told from a duplicate. */
#define LEDGER_WINDOW (UINT64_C(1) << 16)

/* Starts zeroed. Messages are numbered from 0; lost = sent - received. */
struct ledger {
    uint64_t received;   /* distinct messages */
    uint64_t duplicates; /* further copies */
    uint64_t reordered;  /* received, but after a later one */
    uint64_t expired;    /* behind the window, so they stay counted as lost */
    uint64_t next;       /* one past the highest number seen */
    uint64_t seen[LEDGER_WINDOW / 64];
};

/* True the first time that a number is recorded. */
bool ledger_record(struct ledger *ledger, uint64_t number);
