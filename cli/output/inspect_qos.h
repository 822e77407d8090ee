/* `ddsweep inspect` for QoS profiles. */
#pragma once

#include "cli/options/arguments.h"

/* The chosen profile, or else all those of the operand and of each --qos-file. */
json_t *inspect_qos(const struct arguments *arguments, struct error *error);
