/* The parts of a row that describe the user's workload. A function that finds one gives NULL if there is none. */
#pragma once

#include "results/model/field.h"

/* Works out the shares of misses in a row's `deadline`, which may be NULL, from its counts. */
void workload_put_shares(json_t *deadline);

static inline bool workload_is_loaded(const json_t *row)
{
    return json_is_true(get(row, FIELD_LOADED));
}

/* For a row with load, the one among the result's that measured the same without. */
const json_t *workload_unloaded_twin(const json_t *result, const json_t *row);

bool workload_loads_lost_any(const json_t *row);

/* The load that came least close to its rate. */
const json_t *workload_worst_load(const json_t *row);

/* The process of the publisher or the provider. */
const json_t *workload_sender(const json_t *row);

/* NULL if the row has none. */
const json_t *workload_busiest_hub(const json_t *row);

/* The process of the subscriber or consumer that used the most CPU. */
const json_t *workload_busiest_receiver(const json_t *row);
