/* What a trial's result says of the goal, the requirements and the losses. */
#pragma once

#include "results/compare/conditions.h"
#include "tune/search/tournament.h"

struct goal {
    struct figure figure;
    struct conditions requirements;
};

/* Of a result that is ok. Its score is the mean over the rows, and NAN if one of them lacks the figure. */
struct observation goal_observe(const struct goal *goal, const json_t *result);

/* A row's figure as a score. A count is taken for each 1,000 messages, since a faster candidate may send more. */
double score_of_row(const struct figure *figure, const json_t *row);

/* Back from a score to the figure, and from a difference of scores to the ratio of their figures. */
double score_to_figure(const struct figure *figure, double score);
double score_to_ratio(const struct figure *figure, double difference);

/* Of the timed messages. */
struct deliveries deliveries_of_row(const json_t *row);

/* One of the kernel's counters, over every row and end. */
uint64_t drops_in_result(const json_t *result, const struct result_field *counter);
