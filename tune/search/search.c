#include "tune/search/search.h"

#include "tune/search/race.h"

#include <math.h>
#include <string.h>
#include <sys/param.h>

static struct choice best_choice(const struct search *search)
{
    return search->tournament.candidates[search->best].choice;
}

static struct race race_from_best(struct search *search, enum stage stage, uint64_t until_ns)
{
    struct race race = {&search->tournament, stage, until_ns};
    race_enter(&race, search->best);
    return race;
}

static void replace_if_dropped(struct search *search)
{
    if (!tournament_has_dropped(&search->tournament, search->best))
        return;
    search->best = tournament_best_other(&search->tournament);
    memset(search->effects, 0, sizeof search->effects);
}

/* The time at which so much of the search is over. What remains after all of it is for the confirmation. */
static uint64_t time_at(const struct search *search, double share)
{
    const struct tournament *tournament = &search->tournament;
    double budget_ns = (double)search->budget_ns;
    double pair_ns = (double)(tournament_cost_ns(tournament, START) + tournament_cost_ns(tournament, search->best));
    return (uint64_t)(share * (budget_ns - fmin(fmax(budget_ns / 4, (ENOUGH_PAIRS + 2) * pair_ns), budget_ns / 2)));
}

static void race_seeds(struct search *search)
{
    struct race race = race_from_best(search, STAGE_SEEDS, time_at(search, 0.35));
    for (size_t i = 0; i < MAX_SEEDS; i++)
        race_enter(&race, tournament_enter(&search->tournament, search->space.seeds[i]));
    /* Every later stage builds on this winner. So under a small budget, the seeds get one trial each before anything
     * else, and a second if the confirmation can spare it. */
    uint64_t now_ns = search->tournament.spent_ns,
             round_ns = race.count * tournament_cost_ns(&search->tournament, START);
    race.until_ns = MAX(race.until_ns, MIN(now_ns + round_ns, search->budget_ns * 2 / 3));
    race.until_ns = MAX(race.until_ns, MIN(now_ns + 2 * round_ns, search->budget_ns * 2 / 5));
    search->best = race.entrants[race_for_the_lead(&race)].candidate;
}

/* Races the choices that differ from the best in one knob, as many as the time allows. Those that have had the fewest
 * trials come first. Returns whether one of them took the lead. */
static bool refine(struct search *search, uint64_t until_ns)
{
    enum { TRIALS_EACH = 3 };
    struct tournament *tournament = &search->tournament;
    struct race race = race_from_best(search, STAGE_REFINE, until_ns);
    uint64_t left_ns = until_ns - MIN(tournament->spent_ns, until_ns);
    size_t room = left_ns / MAX(TRIALS_EACH * tournament_cost_ns(tournament, search->best), 1);
    for (int tried = 0; tried < 2; tried++) {
        for (size_t knob = 0; knob < MAX_KNOBS; knob++) {
            for (uint8_t level = 1; level <= search->space.levels[knob] && race.count < room; level++) {
                struct choice choice = best_choice(search);
                choice.levels[knob] = level;
                size_t neighbour = tournament_enter(tournament, choice);
                if (!tournament_has_dropped(tournament, neighbour) &&
                    (tournament->candidates[neighbour].measured > 0) == tried)
                    race_enter(&race, neighbour);
            }
        }
    }
    size_t leader = race_for_the_lead(&race);
    bool leads = gap_is_behind(race_gap(&race, 0, leader), race.rounds > 1 ? 1.5 : 3);
    if (leads)
        search->best = race.entrants[leader].candidate;
    replace_if_dropped(search);
    return leads;
}

/* What the race has shown of an entrant that lacks some knobs of the first. EFFECT_UNTESTED if it does as well.
 * Losing a gain is worse than keeping a needless setting, so a large harm counts even where noise could explain it. */
static struct effect effect_in(const struct race *race, size_t entrant, enum effect_kind kind)
{
    struct gap gap = race_gap(race, entrant, 0);
    if (tournament_has_dropped(race->tournament, race->entrants[entrant].candidate))
        return (struct effect){EFFECT_DROPPED, NAN};
    if (!gap_is_behind(gap, 1.3) && !(gap.rank > log(1.15)))
        return (struct effect){EFFECT_UNTESTED, gap.rank};
    return (struct effect){gap.rank > gap.score + 1 ? EFFECT_REQUIREMENTS : kind, gap.score, !gap_is_behind(gap, 2)};
}

static bool is_in_doubt(const struct search *search, size_t knob)
{
    enum effect_kind kind = search->effects[knob].kind;
    return best_choice(search).levels[knob] && (kind == EFFECT_UNTESTED || kind == EFFECT_JOINT);
}

/* Takes each doubtful knob out by itself. Lists those that were not missed, the least missed first. */
static size_t find_spare_knobs(struct search *search, uint64_t until_ns, size_t spare[MAX_KNOBS])
{
    struct race race = race_from_best(search, STAGE_PRUNE, until_ns);
    size_t places[MAX_KNOBS] = {0}, count = 0;
    double harms[MAX_KNOBS];
    for (size_t knob = 0; knob < MAX_KNOBS; knob++) {
        struct choice without = best_choice(search);
        without.levels[knob] = 0;
        if (is_in_doubt(search, knob))
            places[knob] = race_enter(&race, tournament_enter(&search->tournament, without));
    }
    race_against_the_first(&race);
    for (size_t knob = 0; knob < MAX_KNOBS; knob++) {
        struct effect effect = effect_in(&race, places[knob], EFFECT_ALONE);
        if (places[knob] && effect.kind != EFFECT_UNTESTED)
            search->effects[knob] = effect;
        if (!places[knob] || effect.kind != EFFECT_UNTESTED || isnan(effect.harm))
            continue;
        harms[knob] = effect.harm;
        size_t at = count++;
        for (; at > 0 && harms[spare[at - 1]] > effect.harm; at--)
            spare[at] = spare[at - 1];
        spare[at] = knob;
    }
    return count;
}

/* Two knobs may stand in for each other, so those that are spare one by one go only if they are spare together. */
static bool remove_together(struct search *search, const size_t *spare, size_t count, uint64_t until_ns)
{
    struct choice without = best_choice(search);
    for (size_t i = 0; i < count; i++)
        without.levels[spare[i]] = 0;
    size_t simpler = tournament_enter(&search->tournament, without);
    if (count > 1) {
        struct race race = race_from_best(search, STAGE_PRUNE, until_ns);
        size_t place = race_enter(&race, simpler);
        race_against_the_first(&race);
        struct effect effect = effect_in(&race, place, EFFECT_JOINT);
        for (size_t i = 0; i < count && effect.kind == EFFECT_JOINT; i++)
            if (search->effects[spare[i]].kind == EFFECT_UNTESTED)
                search->effects[spare[i]] = effect;
        if (effect.kind != EFFECT_UNTESTED || isnan(effect.harm))
            return false;
    }
    search->best = simpler;
    return true;
}

static uint64_t part_way(const struct search *search, uint64_t until_ns, double share)
{
    uint64_t now_ns = MIN(search->tournament.spent_ns, until_ns);
    return now_ns + (uint64_t)(share * (double)(until_ns - now_ns));
}

static void prune(struct search *search, uint64_t until_ns)
{
    for (size_t pass = 0; pass < MAX_KNOBS && search->best != START; pass++) {
        size_t spare[MAX_KNOBS], count = find_spare_knobs(search, part_way(search, until_ns, 0.75), spare);
        if (tournament_has_dropped(&search->tournament, search->best)) {
            replace_if_dropped(search);
            continue;
        }
        if (count == 0 || search->tournament.interrupted)
            return;
        while (!remove_together(search, spare, count, part_way(search, until_ns, 0.7)))
            count /= 2;
        replace_if_dropped(search);
    }
}

static bool is_worth_having(const struct confirmation *confirmation)
{
    if (confirmation->meets != confirmation->start_meets)
        return confirmation->meets && confirmation->pairs >= FEWEST_PAIRS;
    return confirmation_shows_gain(confirmation);
}

/* Where the start leads, its closest rival is confirmed, so that the interval says how much could have been missed. */
static void conclude(struct search *search)
{
    struct tournament *tournament = &search->tournament;
    bool start_leads = search->best == START;
    search->confirmation = CONFIRMATION_NONE;
    while (!tournament->interrupted) {
        if (search->best == START)
            search->best = tournament_best_other(tournament);
        search->confirmation = confirm(tournament, search->best, search->budget_ns);
        if (!tournament_has_dropped(tournament, search->best))
            break;
        search->confirmation = CONFIRMATION_NONE;
        replace_if_dropped(search);
        if (tournament->spent_ns >= search->budget_ns) {
            search->best = START;
            search->confirmation = confirm(tournament, START, 0);
            break;
        }
    }
    bool worth_having = is_worth_having(&search->confirmation);
    search->improved = worth_having && confirmation_shows_gain(&search->confirmation);
    search->chosen = worth_having || (tournament->interrupted && !start_leads) ? search->best : START;
}

void search_run(struct search *search)
{
    race_seeds(search);
    while (refine(search, time_at(search, 0.6)))
        continue;
    prune(search, time_at(search, 1));
    conclude(search);
}

size_t search_trials_needed(const struct space *space)
{
    size_t knobs = 0;
    for (size_t knob = 0; knob < MAX_KNOBS; knob++)
        knobs += space->levels[knob] > 0;
    return 2 * (ENOUGH_PAIRS + 2 * knobs);
}
