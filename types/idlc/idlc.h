/* Runs the idlc of the Cyclone DDS that this program is linked with. */
#pragma once

#include "base/error.h"

struct bundle;

/* The C that idlc wrote. It is read as data and never compiled, so that a host needs no compiler and no headers. */
struct generated {
    char *header, *source;
};

/* Compiles the bundle's text. An error names the user's own file and line. Call it before any thread starts. */
bool idlc_run(const struct bundle *bundle, struct generated *generated, struct error *error);
void generated_free(struct generated *generated);
