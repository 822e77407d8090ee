/* The line that closes a test's tables. */
#pragma once

#include "results/model/result.h"

#include <stdio.h>

/* It says "successful" only of a run that finished, measured something, was saved, and met its requirements. */
void outcome_print(FILE *out, const json_t *result);
