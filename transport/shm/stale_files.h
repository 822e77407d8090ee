/* Finds the files of another user's killed RouDi, which keep a new one from starting. */
#pragma once

#include <stdbool.h>

struct stale_files {
    char owner[64];
    char paths[400]; /* with spaces between; empty if there are none */
};

/* Whether a process holds RouDi's socket or its lock, even one that this user may not talk to. */
bool roudi_is_running(void);

/* It means something only if no RouDi is running. */
struct stale_files stale_files_find(void);
