/* A temporary folder that only the user can enter. If its owner is killed, a small reaper process removes it once the
 * children of the owner have ended too. */
#pragma once

#include "base/error.h"

#include <limits.h>
#include <sys/types.h>

/* A zeroed struct stands for no folder. */
struct tmpdir {
    char path[PATH_MAX];
    pid_t reaper;
    int reaper_pipe; /* the write end, which children inherit */
};

/* In `parent`, or if that is NULL in TMPDIR or /tmp. It forks, so call it before any thread starts. */
bool tmpdir_make(struct tmpdir *tmpdir, const char *parent, struct error *error);

/* With all that it holds. */
void tmpdir_remove(struct tmpdir *tmpdir);
