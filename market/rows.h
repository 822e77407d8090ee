/* Builds a market test's result from the answers of its processes. */
#pragma once

#include "market/node/node.h"
#include "publisher/throughput/rates.h"

/* The same process's answer at another time, or NULL. */
json_t *rows_counterpart(const json_t *answers, const json_t *answer);

/* Keeps the worst verdict of any process, at any time. */
void rows_record_path(struct node *node, const json_t *answers);

/* Each adds a row, from the answers at the start and at the end of its phase. The result owns the row that is returned.
 * `idle_ns` is the round trip to the provider while nothing is queued. */
json_t *rows_record_startup(struct node *node, const json_t *opening, const json_t *closing, bool complete);
json_t *rows_record_steady(struct node *node, const json_t *opening, const json_t *closing,
                           const struct rate_trial *trial, uint64_t idle_ns, bool complete);

/* Fails a steady window in which updates were offered and none reached a consumer. */
bool rows_check_steady(const json_t *opening, const json_t *closing, struct error *error);

/* Adds the overall row, the processes and the path. Fails if the samples took another path than was asked for. */
bool rows_record_totals(struct node *node, const json_t *answers, struct error *error);
