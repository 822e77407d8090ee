/* What `ddsweep inspect` shows of a Cyclone configuration, or with --middleware of that one's settings file: how a
 * latency test would apply it. */
#pragma once

#include "cli/options/arguments.h"

/* Whether the operand is written as only a CYCLONEDDS_URI can be: inline XML, a file:// URI or a list. */
bool inspect_is_cyclone_uri(const char *operand);

/* Whether the text of a file starts with the element <CycloneDDS>. */
bool inspect_is_cyclone_text(const char *text);

json_t *inspect_cyclone(const struct arguments *arguments, struct error *error);
