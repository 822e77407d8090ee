/* The search, on simulated links whose true figures are known. */
#include "tune/search/search.h"
#include "base/memory.h"
#include "base/os/clock.h"
#include "tests/check.h"

#include <string.h>

enum { KNOBS = 10, TRIAL_MS = 300 };

struct link {
    double (*truth)(const uint8_t *levels, struct observation *observation); /* the true figure */
    double noise, drift;                                                     /* drift: of the score, in a minute */
    uint32_t stalls_ppm;
    size_t interrupt_at; /* a trial's number; 0 for never */
    uint64_t seed;
    size_t trials_of[MAX_CANDIDATES];
};

static double normal(uint64_t *seed)
{
    double sum = -6;
    for (int i = 0; i < 12; i++)
        sum += (double)(random_next(seed) >> 11) * 0x1p-53;
    return sum;
}

static struct observation simulate(void *context, const struct tournament *tournament, size_t candidate,
                                   enum stage stage)
{
    (void)stage;
    struct link *link = context;
    struct observation observation = {OUTCOME_MEASURED, .deliveries = {1000}, .took_ns = TRIAL_MS * MILLISECOND};
    observation.score = log(link->truth(tournament->candidates[candidate].choice.levels, &observation)) +
                        link->noise * normal(&link->seed) + link->drift * (double)tournament->spent_ns / 60e9;
    if (random_chance(&link->seed, link->stalls_ppm))
        observation.score += 1;
    if (link->interrupt_at && tournament->trials + 1 >= link->interrupt_at)
        observation.outcome = OUTCOME_INTERRUPTED;
    link->trials_of[candidate]++;
    return observation;
}

/* Knobs 0 to 3 make one seed, 4 to 6 another, and both a third. Knobs 7 to 9, and level 2 of knob 4, are in none. */
static struct search *search_on(struct link *link, uint64_t budget_s)
{
    struct search *search = allocate_scratch(sizeof *search);
    search->tournament.run = simulate;
    search->tournament.context = link;
    search->space = (struct space){{1, 1, 1, 1, 2, 1, 1, 1, 1, 1},
                                   {{{1, 1, 1, 1}}, {{0, 0, 0, 0, 1, 1, 1}}, {{1, 1, 1, 1, 1, 1, 1}}}};
    search->budget_ns = budget_s * SECOND;
    tournament_try(&search->tournament, tournament_enter(&search->tournament, (struct choice){{0}}), STAGE_PILOT);
    search_run(search);
    return search;
}

static const uint8_t *chosen(const struct search *search)
{
    return search->tournament.candidates[search->chosen].choice.levels;
}

static size_t knobs_turned(const struct search *search)
{
    size_t count = 0;
    for (size_t knob = 0; knob < KNOBS; knob++)
        count += chosen(search)[knob] > 0;
    return count;
}

static double flat(const uint8_t *levels, struct observation *observation)
{
    (void)levels, (void)observation;
    return 100;
}

/* Knobs 0 and 1 help only together, and knob 5 does harm. */
static double two_together(const uint8_t *levels, struct observation *observation)
{
    (void)observation;
    return (levels[0] && levels[1] ? 50 : 100) * (levels[5] ? 1.5 : 1);
}

static double outside_the_seeds(const uint8_t *levels, struct observation *observation)
{
    return two_together(levels, observation) * (levels[8] ? 0.5 : 1) * (levels[4] == 2 ? 0.7 : 1);
}

static double either_of_two(const uint8_t *levels, struct observation *observation)
{
    (void)observation;
    return levels[0] || levels[1] ? 10 : 100;
}

/* Each of knobs 4, 7 and 8 looks like a large gain, and is none. */
static double treacherous(const uint8_t *levels, struct observation *observation)
{
    if (levels[4])
        observation->outcome = OUTCOME_FAILED;
    if (levels[7]) {
        observation->outcome = OUTCOME_HUNG;
        observation->took_ns *= 10;
    }
    observation->deliveries.lost = levels[8] ? 100 : 10;
    return two_together(levels, observation) * (levels[4] || levels[7] || levels[8] ? 0.1 : 1);
}

static double fast_but_forbidden(const uint8_t *levels, struct observation *observation)
{
    observation->unmet = levels[8];
    return outside_the_seeds(levels, observation);
}

static double slow_but_required(const uint8_t *levels, struct observation *observation)
{
    observation->unmet = !levels[6];
    return levels[6] ? 150 : 100;
}

TEST(where_nothing_helps_a_gain_is_claimed_less_than_once_in_a_hundred_searches)
{
    size_t claims = 0;
    for (uint64_t seed = 0; seed < 400; seed++) {
        struct link link = {flat, .noise = 0.15, .drift = seed % 2 ? 1 : -1, .stalls_ppm = 30000, .seed = seed};
        struct search *search = search_on(&link, seed % 4 < 2 ? 5 : 30);
        claims += search->improved;
        CHECK(search->improved || search->chosen == START);
        free(search);
    }
    CHECK(claims < 4);
}

TEST(a_short_budget_finds_a_halving_and_its_interval_holds_the_truth)
{
    size_t found = 0, held = 0, turned = 0;
    for (uint64_t seed = 0; seed < 100; seed++) {
        struct link link = {two_together, .noise = 0.08, .drift = 0.5, .stalls_ppm = 10000, .seed = seed};
        struct search *search = search_on(&link, 30);
        const struct confirmation *confirmation = &search->confirmation;
        double truth =
            log(two_together(search->tournament.candidates[confirmation->candidate].choice.levels, NULL) / 100);
        found += search->improved && two_together(chosen(search), NULL) == 50;
        held += fabs(confirmation->score - confirmation->start_score - truth) <= confirmation->margin;
        turned += knobs_turned(search);
        CHECK(search->tournament.spent_ns <= search->budget_ns);
        free(search);
    }
    CHECK(found >= 95);
    CHECK(held >= 97);
    CHECK(turned < 300); /* two of each search's are needed */
}

TEST(without_noise_the_choice_has_exactly_the_knobs_that_help_each_with_its_effect)
{
    struct link link = {outside_the_seeds};
    struct search *search = search_on(&link, 120);
    CHECK(memcmp(chosen(search), (uint8_t[KNOBS]){1, 1, 0, 0, 2, 0, 0, 0, 1}, KNOBS) == 0);
    CHECK(search->improved && search->effects[8].kind == EFFECT_ALONE);
    CHECK(fabs(exp(search->effects[8].harm) - 2) < 1e-9 && fabs(exp(-search->effects[4].harm) - 0.7) < 1e-9);
    free(search);
}

TEST(of_two_knobs_that_stand_in_for_each_other_one_stays)
{
    struct link link = {either_of_two, .noise = 0.001};
    struct search *search = search_on(&link, 120);
    CHECK(search->improved && knobs_turned(search) == 1 && either_of_two(chosen(search), NULL) == 10);
    free(search);
}

TEST(a_candidate_that_fails_hangs_or_loses_more_gets_one_trial_and_the_search_goes_on)
{
    struct link link = {treacherous, .noise = 0.001};
    struct search *search = search_on(&link, 120);
    unsigned fates = 0;
    for (size_t i = 0; i < search->tournament.count; i++) {
        fates |= 1U << search->tournament.candidates[i].fate;
        CHECK(!tournament_has_dropped(&search->tournament, i) || link.trials_of[i] == 1);
    }
    CHECK_EQUAL(fates, 1 << OUTCOME_MEASURED | 1 << OUTCOME_FAILED | 1 << OUTCOME_HUNG | 1 << OUTCOME_LOST_MORE);
    CHECK(search->improved && memcmp(chosen(search), (uint8_t[KNOBS]){1, 1}, KNOBS) == 0);
    free(search);
}

TEST(a_requirement_outweighs_the_goal)
{
    struct link forbidding = {fast_but_forbidden}, requiring = {slow_but_required};
    struct search *without = search_on(&forbidding, 120), *with = search_on(&requiring, 120);
    CHECK(without->improved && memcmp(chosen(without), (uint8_t[KNOBS]){1, 1, 0, 0, 2}, KNOBS) == 0);
    CHECK(!with->improved && knobs_turned(with) == 1 && with->effects[6].kind == EFFECT_REQUIREMENTS);
    free(without);
    free(with);
}

TEST(an_interrupted_search_stops_at_once_and_keeps_the_best_so_far_unconfirmed)
{
    struct link link = {two_together, .interrupt_at = 12};
    struct search *search = search_on(&link, 120);
    CHECK_EQUAL(search->tournament.trials, 12);
    CHECK(!search->improved && search->confirmation.pairs == 0 && two_together(chosen(search), NULL) == 50);
    free(search);
}

TEST(losses_differ_only_beyond_chance)
{
    CHECK(!deliveries_lose_more((struct deliveries){1000, 14}, (struct deliveries){1000, 8}, 3));
    CHECK(!deliveries_lose_more((struct deliveries){10000, 100}, (struct deliveries){100, 0}, 3));
    CHECK(deliveries_lose_more((struct deliveries){1000, 12}, (struct deliveries){1000, 0}, 3));
}
