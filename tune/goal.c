#include "tune/goal.h"

#include "results/tuning/report.h"

#include <math.h>
#include <sys/param.h>

/* A count may be 0, which has no logarithm. So this many in 1,000 are added to each. */
#define COUNT_FLOOR 0.1

struct deliveries deliveries_of_row(const json_t *row)
{
    struct deliveries deliveries = {get_count(row, FIELD_SENT), get_count(row, FIELD_LOST)};
    size_t i;
    const json_t *subscriber;
    json_array_foreach(get(row, FIELD_SUBSCRIBERS), i, subscriber)
        deliveries.lost = MAX(deliveries.lost, get_count(subscriber, FIELD_LOST));
    return deliveries;
}

double score_of_row(const struct figure *figure, const json_t *row)
{
    double value = figure_of(figure, row);
    if (isnan(value))
        return NAN;
    if (figure_counts_messages(figure))
        return log(1000 * value / fmax((double)deliveries_of_row(row).sent, 1) + COUNT_FLOOR);
    double score = log(fmax(value, 1e-3));
    return figure->kind == FIGURE_RATE ? -score : score;
}

double score_to_ratio(const struct figure *figure, double difference)
{
    return exp(figure->kind == FIGURE_RATE ? -difference : difference);
}

double score_to_figure(const struct figure *figure, double score)
{
    double value = score_to_ratio(figure, score);
    if (!figure_counts_messages(figure))
        return value;
    return value < COUNT_FLOOR * (1 + 1e-9) ? 0 : value - COUNT_FLOOR;
}

/* One short trial has too few samples for a far percentile. It is judged on what it has, and the pooled trials of the
 * confirmation are judged by the rules of --require. */
struct observation goal_observe(const struct goal *goal, const json_t *result)
{
    struct observation observation = {OUTCOME_MEASURED};
    const json_t *rows = get(result, FIELD_ROWS), *row;
    const struct conditions *requirements = &goal->requirements;
    size_t i, unmet = 0, count = json_array_size(rows);
    json_array_foreach(rows, i, row) {
        observation.score += score_of_row(&goal->figure, row);
        observation.deliveries.sent += deliveries_of_row(row).sent;
        observation.deliveries.lost += deliveries_of_row(row).lost;
        for (const struct condition *each = requirements->each; each < requirements->each + requirements->count; each++)
            unmet += !condition_holds(each, figure_of(&each->figure, row));
    }
    observation.score = count ? observation.score / (double)count : NAN;
    observation.unmet = unmet ? (double)unmet / (double)(count * requirements->count) : 0;
    return observation;
}

uint64_t drops_in_result(const json_t *result, const struct result_field *counter)
{
    uint64_t total = 0;
    size_t i, j;
    const json_t *row, *subscriber;
    json_array_foreach(get(result, FIELD_ROWS), i, row) {
        total += get_count(get(row, FIELD_DROPS), counter);
        json_array_foreach(get(row, FIELD_SUBSCRIBERS), j, subscriber)
            total += get_count(get(subscriber, FIELD_DROPS), counter);
    }
    return total;
}
