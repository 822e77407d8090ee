/* What a persisted test adds to the result. */
#pragma once

#include "publisher/throughput/persistence.h"

/* Once the stores have joined. */
void persistence_describe(const struct persistence *persistence, json_t *result);

/* To the row of the step that has just ended, before it is judged. */
void persistence_add_to_row(const struct persistence *persistence, json_t *row);
