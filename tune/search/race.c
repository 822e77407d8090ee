#include "tune/search/race.h"

#include <math.h>

size_t race_enter(struct race *race, size_t candidate)
{
    for (size_t i = 0; i < race->count; i++)
        if (race->entrants[i].candidate == candidate)
            return i;
    if (race->count == MAX_ENTRANTS)
        return 0;
    race->entrants[race->count].candidate = candidate;
    return race->count++;
}

struct gap race_gap(const struct race *race, size_t entrant, size_t other)
{
    const struct entrant *a = &race->entrants[entrant], *b = &race->entrants[other];
    double ranks[MAX_ROUNDS], scores[MAX_ROUNDS];
    size_t count = 0;
    for (size_t round = 0; round < race->rounds; round++) {
        if (!a->ran[round] || !b->ran[round])
            continue;
        ranks[count] = observation_rank(a->rounds[round]) - observation_rank(b->rounds[round]);
        scores[count++] = a->rounds[round].score - b->rounds[round].score;
    }
    if (count == 0)
        return (struct gap){NAN, NAN, NAN};
    return (struct gap){trimmed_mean(ranks, count), trimmed_mean(scores, count),
                        tournament_noise(race->tournament) * sqrt(2 / (double)count)};
}

bool gap_is_behind(struct gap gap, double errors)
{
    return gap.rank > fmax(LEAST_GAIN, errors * gap.error);
}

static bool is_running(const struct race *race, size_t entrant)
{
    return !race->entrants[entrant].retired &&
           !tournament_has_dropped(race->tournament, race->entrants[entrant].candidate);
}

static size_t count_running(const struct race *race)
{
    size_t count = 0;
    for (size_t i = 0; i < race->count; i++)
        count += is_running(race, i);
    return count;
}

static bool has_time_for(const struct race *race, uint64_t cost_ns)
{
    return !race->tournament->interrupted && race->tournament->spent_ns + cost_ns <= race->until_ns;
}

/* Every other round runs backwards, so that a steady drift cancels. The first may be cut short by the time, and a later
 * one starts only if it fits. False if there was no round, which is also so once more could tell nothing new. */
static bool run_round(struct race *race)
{
    struct tournament *tournament = race->tournament;
    uint64_t cost_ns = 0;
    for (size_t i = 0; i < race->count; i++)
        if (is_running(race, i) && (race->rounds > 0 || i < 2))
            cost_ns += tournament_cost_ns(tournament, race->entrants[i].candidate);
    bool is_exact = race->rounds > 1 && 2 * race_gap(race, 0, 0).error < LEAST_GAIN;
    if (race->rounds == MAX_ROUNDS || is_exact || count_running(race) < 2 || !has_time_for(race, cost_ns))
        return false;
    size_t round = race->rounds++;
    for (size_t turn = 0; turn < race->count; turn++) {
        size_t place = round % 2 ? race->count - 1 - turn : turn;
        struct entrant *entrant = &race->entrants[place];
        if (!is_running(race, place) || !has_time_for(race, 0))
            continue;
        entrant->rounds[round] = tournament_try(tournament, entrant->candidate, race->stage);
        entrant->ran[round] = entrant->rounds[round].outcome == OUTCOME_MEASURED;
    }
    return true;
}

static bool has_run(const struct race *race, size_t entrant)
{
    return !isnan(race_gap(race, entrant, entrant).rank);
}

static size_t find_leader(const struct race *race)
{
    size_t leader = 0;
    bool found = false;
    for (size_t i = 0; i < race->count; i++) {
        if (!is_running(race, i) || !has_run(race, i))
            continue;
        if (!found || race_gap(race, i, leader).rank < 0)
            leader = i;
        found = true;
    }
    return leader;
}

/* The one to beat is never the last, so that the winner has been measured beside it throughout. */
static size_t find_last(const struct race *race, size_t leader)
{
    size_t last = leader;
    for (size_t i = 1; i < race->count; i++)
        if (is_running(race, i) && i != leader &&
            (last == leader || race_gap(race, i, leader).rank > race_gap(race, last, leader).rank))
            last = i;
    return last;
}

size_t race_for_the_lead(struct race *race)
{
    enum { FINALISTS = 3, CROWD = 8 };
    while (run_round(race)) {
        size_t leader = find_leader(race), before = count_running(race);
        /* One trial may have met a stall. So the first round retires only the far behind, and halves only a crowd. */
        for (size_t i = 0; i < race->count; i++) {
            struct gap gap = race_gap(race, i, leader);
            race->entrants[i].retired |= gap_is_behind(gap, 2.5) && (race->rounds > 1 || gap.rank > log(3));
        }
        bool halves = race->rounds > 1 || before > CROWD;
        while (halves && count_running(race) > FINALISTS && count_running(race) > (before + 1) / 2)
            race->entrants[find_last(race, leader)].retired = true;
    }
    return find_leader(race);
}

void race_against_the_first(struct race *race)
{
    while (is_running(race, 0) && run_round(race)) {
        for (size_t i = 1; i < race->count && race->rounds > 1; i++) {
            struct gap gap = race_gap(race, i, 0);
            bool keeps_up = gap.rank + gap.error < LEAST_GAIN;
            race->entrants[i].retired |= keeps_up || gap_is_behind(gap, 3);
        }
    }
}
