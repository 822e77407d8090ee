/* Progress and warnings on standard error. */
#pragma once

#include "base/notes.h"
#include "base/watcher.h"

#include <stdint.h>

struct console {
    bool quiet, terminal, bar_shown;
    uint64_t bar_drawn_ns;
    const struct notes *warnings;
    size_t warnings_shown;
};

struct console console_make(bool quiet, const struct notes *warnings);

void console_say(struct console *console, const char *text);

/* On a terminal, draws the bar a few times a second. */
void console_progress(struct console *console, double fraction, const char *text);

/* Takes the bar away. */
void console_settle(struct console *console);

/* Prints the warnings that are new. No table may be under way. */
void console_warn(struct console *console);
