/* --type for a role on another host, which has neither the type's files nor this host's packages. */
#pragma once

#include "cli/launch/remote/frames.h"
#include "cli/options/arguments.h"

/* Sends the type as one IDL file, and then the word that names it. `value` is the option's, within `word`. */
bool remote_type_send(struct wire *wire, const struct arguments *arguments, const char *word, const char *value);
