/* What a persisted test adds to the result. */
#pragma once

#include "persistence/quorum/store_roster.h"

/* Adds `persistence` to the result, once the stores have joined. */
void store_record_describe(const struct store_roster *roster, json_t *result, struct notes *warnings);

/* Adds the stores' figures to the row of the step that has just ended, before it is judged. `timed_from_ns` is when the
 * source sent its first timed message. */
void store_record_step(const struct store_roster *roster, uint64_t timed_from_ns, json_t *row, struct notes *warnings);

/* The row's `recoveries`, from what each subscriber has reported. The array is indexed by cookie. */
json_t *store_record_recoveries(const ddsweep_Recovery *by_cookie, uint32_t subscribers, struct notes *warnings);
