/* A process that says so, when this one ends, if libddsweep-spin.so never polled in it or in any that it started. It
 * is no child of this one, and ends as soon as one of them polls. */
#pragma once

#include "base/error.h"

#include <sys/types.h>

/* Tells the library, through the environment, where to report. Returns the observer's id, or -1. */
pid_t observer_start(struct error *error);
