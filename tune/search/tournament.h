/* The candidates of a search, and what their trials have shown. It reads no clock and runs nothing itself. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum { MAX_KNOBS = 16, MAX_CANDIDATES = 256, MAX_NOISE_SAMPLES = 512 };

/* The index of the candidate that changes nothing. */
enum { START = 0 };

/* A level for each knob. Level 0 leaves a knob as the start has it. */
struct choice {
    uint8_t levels[MAX_KNOBS];
};

enum stage { STAGE_PILOT, STAGE_SEEDS, STAGE_REFINE, STAGE_PRUNE, STAGE_CONFIRM, STAGE_ADVISE };

enum outcome { OUTCOME_MEASURED, OUTCOME_FAILED, OUTCOME_HUNG, OUTCOME_LOST_MORE, OUTCOME_INTERRUPTED };

struct deliveries {
    uint64_t sent, lost;
};

struct observation {
    enum outcome outcome;
    double score; /* the logarithm of the goal's figure, with the sign that makes lower better */
    double unmet; /* the share of the requirements that it missed */
    struct deliveries deliveries;
    uint64_t took_ns;
};

struct candidate {
    struct choice choice;
    enum outcome fate; /* any but OUTCOME_MEASURED has dropped it */
    size_t measured;
    double last_score, rank_sum;
    struct deliveries deliveries;
    uint64_t took_ns; /* a running mean */
};

struct tournament;
typedef struct observation trial_runner(void *context, const struct tournament *tournament, size_t candidate,
                                        enum stage stage);

/* Starts zeroed, but for `run` and `context`. */
struct tournament {
    trial_runner *run;
    void *context;
    struct candidate candidates[MAX_CANDIDATES];
    size_t count, trials;
    uint64_t spent_ns;
    bool interrupted;
    double steps[MAX_NOISE_SAMPLES]; /* how far a candidate's score moved from one trial to its next */
    size_t step_count;
};

/* The index of the candidate with this choice, which is added if it is new. START if there is no room. */
size_t tournament_enter(struct tournament *tournament, struct choice choice);

/* Runs one trial. It drops a candidate that fails, hangs or loses more than the start, but never the start. */
struct observation tournament_try(struct tournament *tournament, size_t candidate, enum stage stage);

static inline bool tournament_has_dropped(const struct tournament *tournament, size_t candidate)
{
    return tournament->candidates[candidate].fate != OUTCOME_MEASURED;
}

/* How long the candidate's next trial is likely to take. */
uint64_t tournament_cost_ns(const struct tournament *tournament, size_t candidate);

/* The standard deviation of one trial's score, unmoved by a few stalls. */
double tournament_noise(const struct tournament *tournament);

/* Of those that are not dropped, the one with the best mean, apart from the start. START if there is no other. */
size_t tournament_best_other(const struct tournament *tournament);

/* The score, behind every score that misses fewer requirements. */
static inline double observation_rank(struct observation observation)
{
    return observation.score + 1000 * observation.unmet;
}

/* Whether the first has more than its share of their losses, by so many standard deviations. */
bool deliveries_lose_more(struct deliveries first, struct deliveries second, double deviations);

/* Sorts the values. From three on, it leaves out the highest and the lowest quarter. */
double trimmed_mean(double *values, size_t count);
