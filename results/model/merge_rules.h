/* One value from its repetitions, by the rule that field_table.h gives its field. */
#pragma once

#include "results/model/layout.h"
#include "results/model/result.h"

/* `parts` is an array of objects, of which at least one has the field. */
json_t *merge_field(const json_t *parts, struct layout_entry entry);

/* Merges every field. A key that the layout lacks is left out: with no rule for it, any merged value could be wrong. */
json_t *merge_objects(const json_t *parts, const struct layout *layout);
