/* The search for the highest sustainable rate, as pure logic: it is told each trial's outcome, and names the next. */
#pragma once

#include "base/os/clock.h"

#include <stdbool.h>

enum trial_kind {
    TRIAL_FLAT_OUT, /* unpaced, only to find where to start */
    TRIAL_SHORT,
    TRIAL_CONFIRMING,
    TRIAL_NONE, /* the search is over */
};

struct search_trial {
    enum trial_kind kind;
    uint64_t rate, duration_ns;
};

enum { SEARCH_TIMED_MESSAGES = 1000 }; /* a trial is judged on at least so many */

struct search {
    uint64_t short_ns, budget_ns;
    struct search_trial next;
    uint64_t passed, failed; /* the highest rate that passed, and the lowest that failed; 0 for none */
    unsigned strides;        /* steps taken before the answer lay between those two */
    unsigned failed_confirmations;
    bool second_try; /* `next` repeats a trial that failed */
    uint64_t answer; /* 0 unless a long trial has confirmed one */
};

/* `first_rate` may be 0. The search takes at most 40 times `short_ns`, or 58 times if confirming needs it. */
struct search search_start(uint64_t first_rate, uint64_t short_ns);

struct trial_outcome {
    bool passed;
    bool has_achieved_rate; /* a market test has none if no provider reported */
    uint64_t achieved_rate; /* of each connection */
};

/* `elapsed_ns` is since the start of the search. */
void search_report(struct search *search, struct trial_outcome outcome, uint64_t elapsed_ns);
