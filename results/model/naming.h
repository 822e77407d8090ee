/* Names for rows, by which those of two runs are paired. */
#pragma once

#include "base/text.h"
#include "results/model/result.h"

/* The rows that are judged and compared: of a search, its answers and not its trials. The caller frees the array. */
json_t *naming_subjects(const json_t *result);

/* A bit for each thing that tells these rows apart, such as their reliability. */
unsigned naming_differences(const json_t *rows);

/* The difference that puts a stream's rate into its name. */
unsigned naming_offered_rate(void);

/* An object from each row's name, such as "16 B, reliable", to the row. A name has the size or the phase, what the
 * bits of `differences` ask for, and a number if another row would have the same name. */
json_t *naming_index(const json_t *rows, unsigned differences);

/* Such as "subscriber 2" or "hub", for an entry of `subscribers` or `processes`. */
struct label naming_end(const json_t *end);
