#include "tune/search/confirm.h"

#include "results/stats/significance.h"
#include "tune/search/race.h"

#include <math.h>

struct side {
    double scores[MOST_PAIRS], sum;
    size_t met;
    struct deliveries deliveries;
};

static void add(struct side *side, size_t pair, struct observation observation)
{
    side->scores[pair] = observation.score;
    side->sum += observation.score;
    side->met += observation.unmet == 0;
    side->deliveries.sent += observation.deliveries.sent;
    side->deliveries.lost += observation.deliveries.lost;
}

/* Student's interval on the differences within the pairs. */
static double margin_of(const struct side *start, const struct side *other, size_t pairs)
{
    if (pairs < 2)
        return NAN;
    double n = (double)pairs, mean = (other->sum - start->sum) / n, squares = 0;
    for (size_t i = 0; i < pairs; i++)
        squares += pow(other->scores[i] - start->scores[i] - mean, 2);
    return fmin(student_bound(n - 1, CONFIRMATION_RISK) * sqrt(squares / (n - 1) / n), 20);
}

/* The two take turns at going first. */
static bool run_pair(struct tournament *tournament, size_t candidate, size_t turn, struct observation pair[2])
{
    const size_t both[] = {START, candidate};
    if (candidate == START) {
        pair[0] = pair[1] = tournament_try(tournament, START, STAGE_CONFIRM);
        return pair[0].outcome == OUTCOME_MEASURED;
    }
    for (size_t i = turn; i < turn + 2; i++) {
        pair[i % 2] = tournament_try(tournament, both[i % 2], STAGE_CONFIRM);
        if (pair[i % 2].outcome != OUTCOME_MEASURED)
            return false;
    }
    return true;
}

/* It is fixed beforehand, since stopping when the interval looks good would claim gains that are not there. */
static size_t pairs_wanted(const struct tournament *tournament, size_t candidate)
{
    if (candidate == START)
        return FEWEST_PAIRS;
    double pairs = 2 * pow(3 * tournament_noise(tournament) / LEAST_GAIN, 2);
    return (size_t)fmin(fmax(pairs, ENOUGH_PAIRS), MOST_PAIRS);
}

struct confirmation confirm(struct tournament *tournament, size_t candidate, uint64_t until_ns)
{
    struct side start = {{0}}, other = {{0}};
    size_t pairs = 0, most = pairs_wanted(tournament, candidate);
    for (size_t turn = 0; turn < most && !tournament->interrupted && !tournament_has_dropped(tournament, candidate);
         turn++) {
        uint64_t cost_ns = tournament_cost_ns(tournament, START) + tournament_cost_ns(tournament, candidate);
        struct observation pair[2];
        uint64_t grace_ns = turn < FEWEST_PAIRS && candidate != START ? until_ns / 2 : 0;
        if (turn > 0 && tournament->spent_ns + cost_ns > until_ns + grace_ns)
            break;
        if (!run_pair(tournament, candidate, turn, pair))
            continue;
        add(&start, pairs, pair[0]);
        add(&other, pairs++, pair[1]);
    }
    if (candidate != START && deliveries_lose_more(other.deliveries, start.deliveries, 2))
        tournament->candidates[candidate].fate = OUTCOME_LOST_MORE;
    if (pairs == 0)
        return CONFIRMATION_NONE;
    return (struct confirmation){candidate,
                                 pairs,
                                 start.sum / (double)pairs,
                                 other.sum / (double)pairs,
                                 candidate == START ? 0 : margin_of(&start, &other, pairs),
                                 2 * start.met > pairs,
                                 2 * other.met > pairs};
}

bool confirmation_shows_gain(const struct confirmation *confirmation)
{
    double gain = confirmation->start_score - confirmation->score;
    return confirmation->pairs >= FEWEST_PAIRS && gain > confirmation->margin && gain > LEAST_GAIN;
}
