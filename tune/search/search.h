/* The search: race some likely sets of settings, vary the winner, take out what does not help, and confirm the rest. */
#pragma once

#include "tune/search/confirm.h"

enum { MAX_SEEDS = 8 };

struct space {
    uint8_t levels[MAX_KNOBS]; /* how many each knob has beside level 0 */
    struct choice seeds[MAX_SEEDS];
};

/* What taking a knob out of the best choice did. */
struct effect {
    enum effect_kind {
        EFFECT_UNTESTED,
        EFFECT_ALONE,
        EFFECT_JOINT, /* it was taken out with the other knobs of this kind */
        EFFECT_REQUIREMENTS,
        EFFECT_DROPPED, /* the rest failed, hung or lost more without it */
    } kind;
    double harm; /* by how much the score rose */
    bool is_within_noise;
};

/* Starts zeroed, but for the first three. The tournament's time runs from before the first trial of the start. */
struct search {
    struct tournament tournament;
    struct space space;
    uint64_t budget_ns;

    size_t best; /* so far */
    struct effect effects[MAX_KNOBS];
    struct confirmation confirmation;
    size_t chosen; /* what the user should have: START, unless another is confirmed, or leads when interrupted */
    bool improved;
};

void search_run(struct search *search);

/* Fewer trials than this leave a search of the space unfinished. */
size_t search_trials_needed(const struct space *space);
