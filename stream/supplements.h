/* What a subscriber measures beyond a tally, in the form in which it travels in a supplement. */
#pragma once

#include "stream/end.h"

void supplement_put_cpu_use(json_t *supplement, struct cpu_use use);
void supplement_put_deadline(json_t *supplement, struct deadline_counts counts);

/* Zeroed if the supplement has none. */
struct cpu_use supplement_cpu_use(const json_t *supplement);
struct deadline_counts supplement_deadline(const json_t *supplement);

/* Removes what held only for the last answer. */
void supplement_forget_step(json_t *supplement);
