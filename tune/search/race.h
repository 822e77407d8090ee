/* Candidates run in interleaved rounds, and are compared only within a round, so that a drifting host favours none. */
#pragma once

#include "tune/search/tournament.h"

enum { MAX_ENTRANTS = 40, MAX_ROUNDS = 8 };

/* A smaller change of the score, about 2 %, is not worth a setting. */
#define LEAST_GAIN 0.02

struct entrant {
    size_t candidate;
    struct observation rounds[MAX_ROUNDS];
    bool ran[MAX_ROUNDS], retired;
};

/* The first entrant is the one to beat. */
struct race {
    struct tournament *tournament;
    enum stage stage;
    uint64_t until_ns; /* of the tournament's spent time */
    struct entrant entrants[MAX_ENTRANTS];
    size_t count, rounds;
};

/* How far one entrant is behind another. Negative if it is ahead, and NAN if they have no round in common. */
struct gap {
    double rank, score;
    double error; /* the standard error of either */
};

/* Returns its place among the entrants. A candidate enters once. */
size_t race_enter(struct race *race, size_t candidate);

struct gap race_gap(const struct race *race, size_t entrant, size_t other);

/* By more than LEAST_GAIN, and by more than so many standard errors. */
bool gap_is_behind(struct gap gap, double errors);

/* Retires the poor ones after each round, and returns the place of the leader. */
size_t race_for_the_lead(struct race *race);

/* Retires each entrant once it is clear whether it is behind the first. */
void race_against_the_first(struct race *race);
