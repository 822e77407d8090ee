/* Standard output, watched so that a command whose output went nowhere does not end as a success. */
#pragma once

#include "base/error.h"

/* Before any file is opened or anything is printed. */
void standard_output_watch(void);

/* Flushes it, and returns the command's exit code: 1 in place of 0 or 3 if any write has failed. */
int standard_output_finish(int exit_code, struct error *error);
