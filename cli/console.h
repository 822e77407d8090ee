/* Progress and warnings on standard error. */
#pragma once

#include "base/notes.h"
#include "base/watcher.h"

#include <stdint.h>

struct console {
    bool quiet, terminal, bar_shown;
    bool hides_waiting; /* a whole test waits only for its own processes */
    uint64_t bar_drawn_ns;
    const struct notes *warnings;
    size_t warnings_shown;
    /* Prints new results, if it is set. `pending` says whether there are any. */
    bool (*pending)(void *context);
    void (*print)(void *context);
    void *context;
};

struct console console_make(bool quiet, const struct notes *warnings);
struct watcher console_watcher(struct console *console);

/* Takes the bar away, and prints the warnings that are new. */
void console_settle(struct console *console);
