/* Sentences about one result. Each is empty if there is nothing to say. */
#pragma once

#include "results/page/selection.h"

/* A finished step that timed something. */
bool has_median(const struct reading *reading);

/* Of rows that differ only in size: the two ends. */
const char *sweep_text(struct arena *arena, struct selection series);

/* Of rows that differ only in rate: the highest that was sustained, and the lowest that was not. */
const char *ladder_text(struct arena *arena, struct selection series);

/* `rows` are those of the same result. */
const char *capacity_text(struct arena *arena, const struct reading *reading, struct selection rows);

/* It names the size, and the facets in `differences`. */
const char *one_way_text(struct arena *arena, const struct reading *reading, unsigned differences);

/* Says in how many of the rows messages were lost, if in any. */
const char *loss_text(struct arena *arena, struct selection rows);
