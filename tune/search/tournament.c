#include "tune/search/tournament.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

size_t tournament_enter(struct tournament *tournament, struct choice choice)
{
    if (tournament->count == 0)
        tournament->count = 1;
    for (size_t i = 0; i < tournament->count; i++)
        if (memcmp(&tournament->candidates[i].choice, &choice, sizeof choice) == 0)
            return i;
    if (tournament->count == MAX_CANDIDATES)
        return START;
    tournament->candidates[tournament->count].choice = choice;
    return tournament->count++;
}

bool deliveries_lose_more(struct deliveries first, struct deliveries second, double deviations)
{
    if (first.sent == 0 || second.sent == 0)
        return false;
    double share = (double)first.sent / ((double)first.sent + (double)second.sent);
    double lost = (double)first.lost + (double)second.lost;
    /* Losses come in bursts, so large counts differ by more than chance would have it. A tenth more is let pass. */
    double limit = 1.1 * (double)first.sent * (double)second.lost / (double)second.sent;
    return (double)first.lost > limit &&
           (double)first.lost - lost * share > deviations * sqrt(lost * share * (1 - share));
}

static void note_measurement(struct tournament *tournament, struct candidate *candidate, struct observation observation)
{
    if (candidate->measured && tournament->step_count < MAX_NOISE_SAMPLES)
        tournament->steps[tournament->step_count++] = fabs(observation.score - candidate->last_score);
    candidate->measured++;
    candidate->last_score = observation.score;
    candidate->rank_sum += observation_rank(observation);
    candidate->deliveries.sent += observation.deliveries.sent;
    candidate->deliveries.lost += observation.deliveries.lost;
}

struct observation tournament_try(struct tournament *tournament, size_t index, enum stage stage)
{
    struct candidate *candidate = &tournament->candidates[index];
    struct observation observation = tournament->run(tournament->context, tournament, index, stage);
    tournament->trials++;
    tournament->spent_ns += observation.took_ns;
    if (observation.outcome == OUTCOME_INTERRUPTED) {
        tournament->interrupted = true;
        return observation;
    }
    candidate->took_ns = candidate->took_ns ? (candidate->took_ns + observation.took_ns) / 2 : observation.took_ns;
    if (observation.outcome == OUTCOME_MEASURED)
        note_measurement(tournament, candidate, observation);
    if (index == START)
        return observation;
    if (observation.outcome == OUTCOME_MEASURED &&
        deliveries_lose_more(candidate->deliveries, tournament->candidates[START].deliveries, 3))
        observation.outcome = OUTCOME_LOST_MORE;
    candidate->fate = observation.outcome;
    return observation;
}

uint64_t tournament_cost_ns(const struct tournament *tournament, size_t candidate)
{
    if (tournament->candidates[candidate].took_ns)
        return tournament->candidates[candidate].took_ns;
    return tournament->trials ? tournament->spent_ns / tournament->trials : 0;
}

static int by_value(const void *a, const void *b)
{
    double x = *(const double *)a, y = *(const double *)b;
    return (x > y) - (x < y);
}

double trimmed_mean(double *values, size_t count)
{
    size_t left_out = (count + 1) / 4;
    double sum = 0;
    qsort(values, count, sizeof *values, by_value);
    for (size_t i = left_out; i < count - left_out; i++)
        sum += values[i];
    return sum / (double)(count - 2 * left_out);
}

double tournament_noise(const struct tournament *tournament)
{
    /* Until there is something to judge by, a trial is taken to be as noisy as on a busy host. */
    if (tournament->step_count < 3)
        return 0.2;
    double steps[MAX_NOISE_SAMPLES];
    memcpy(steps, tournament->steps, tournament->step_count * sizeof *steps);
    /* For normal noise, the middle half of the steps has a mean of about one standard deviation. */
    return trimmed_mean(steps, tournament->step_count);
}

size_t tournament_best_other(const struct tournament *tournament)
{
    size_t best = START;
    double best_rank = INFINITY;
    for (size_t i = START + 1; i < tournament->count; i++) {
        const struct candidate *candidate = &tournament->candidates[i];
        if (tournament_has_dropped(tournament, i) || !candidate->measured)
            continue;
        double rank = candidate->rank_sum / (double)candidate->measured;
        if (rank < best_rank) {
            best = i;
            best_rank = rank;
        }
    }
    return best;
}
