/* Finding an option by any of its spellings. */
#pragma once

#include "cli/options/options.h"

/* Letter case, dashes and underscores make no difference. */
bool names_match(const char *a, const char *b);

/* The distance between two names, on the same terms. */
unsigned names_distance(const char *a, const char *b);

/* `word` is as typed, and may end in "=value". */
const struct option *option_lookup(const char *word, enum command_id command, struct error *error);
