/* A temporary folder that only the user can enter. */
#pragma once

#include "base/error.h"

#include <limits.h>

/* Zeroed, it is none. */
struct scratch {
    char path[PATH_MAX];
};

/* In `parent`, or if that is NULL in TMPDIR or /tmp. */
bool scratch_make(struct scratch *scratch, const char *parent, struct error *error);

/* With all that it holds. */
void scratch_remove(struct scratch *scratch);
