#include "cli/output/console.h"

#include "base/os/clock.h"
#include "base/text.h"

#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

enum { BAR_WIDTH = 24 };

struct console console_make(bool quiet, const struct notes *warnings)
{
    const char *term = getenv("TERM");
    return (struct console){
        .quiet = quiet, .terminal = isatty(STDERR_FILENO) && !(term && text_is(term, "dumb")), .warnings = warnings};
}

void console_settle(struct console *console)
{
    if (console->bar_shown)
        fputs("\r\033[K", stderr);
    console->bar_shown = false;
}

void console_warn(struct console *console)
{
    console_settle(console);
    fflush(stdout);
    while (console->warnings_shown < console->warnings->count)
        fprintf(stderr, "ddsweep: warning: %s\n", console->warnings->lines[console->warnings_shown++]);
}

void console_say(struct console *console, const char *text)
{
    console_settle(console);
    if (!console->quiet)
        fprintf(stderr, "ddsweep: %s\n", text);
}

void console_progress(struct console *console, double fraction, const char *text)
{
    uint64_t now = clock_now_ns();
    if (fraction < 0 || console->quiet || !console->terminal ||
        (console->bar_shown && now < console->bar_drawn_ns + 200 * MILLISECOND))
        return;
    char bar[BAR_WIDTH + 1] = "";
    for (int i = 0; i < BAR_WIDTH; i++)
        bar[i] = i < fraction * BAR_WIDTH ? '#' : '.';
    fprintf(stderr, "\r[%s] %3.0f%%  %.44s\033[K", bar, 100 * fraction, text);
    console->bar_shown = true;
    console->bar_drawn_ns = now;
}
