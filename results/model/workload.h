/* Finds the parts of a row that describe the user's workload. Each function gives NULL if the row has no such part. */
#pragma once

#include "results/model/field.h"

/* The process of the publisher or the provider. */
const json_t *workload_sender(const json_t *row);

/* The process of the subscriber or consumer that used the most CPU. */
const json_t *workload_busiest_receiver(const json_t *row);
