/* The end of --explain: the one change that would help most, as a command line. */
#pragma once

#include "cli/options/arguments.h"

/* Sets the result's `advice`, if any of its rows is explained. */
void advice_add(json_t *result, const struct arguments *arguments);
