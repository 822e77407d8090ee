#include "cli/output/progress.h"

#include "base/os/clock.h"
#include "base/text.h"

#include <math.h>

static struct label time_left(double ns)
{
    struct label label = {""};
    double seconds = ceil(fmax(ns, 1) / 1e9);
    if (seconds >= 5400)
        TEXT_FORMAT(label.text, ", %.1f h left", seconds / 3600);
    else if (seconds >= 100)
        TEXT_FORMAT(label.text, ", %.0f min left", seconds / 60);
    else
        TEXT_FORMAT(label.text, ", %.0f s left", seconds);
    return label;
}

static void describe(const struct progress *progress, double elapsed_ns, char *text, size_t capacity)
{
    text_format(text, capacity, "%zu of %zu%s: %s", progress->done + 1, progress->total,
                progress->remaining_ns < 0 ? "" : time_left(progress->remaining_ns - elapsed_ns).text,
                progress->activity);
}

void progress_begin(struct progress *progress, const char *activity, double remaining_ns)
{
    char text[320];
    progress->start_ns = clock_now_ns();
    progress->remaining_ns = remaining_ns;
    TEXT_COPY(progress->activity, activity);
    describe(progress, 0, text, sizeof text);
    if (!progress->console.terminal)
        console_say(&progress->console, text);
}

void progress_draw(void *context)
{
    struct progress *progress = context;
    char text[320];
    double elapsed_ns = (double)(clock_now_ns() - progress->start_ns);
    describe(progress, elapsed_ns, text, sizeof text);
    console_progress(&progress->console, (double)progress->done / (double)progress->total, text);
}

double progress_end(struct progress *progress)
{
    double elapsed_ns = (double)(clock_now_ns() - progress->start_ns);
    progress->done++;
    progress->spent_ns += elapsed_ns;
    return elapsed_ns;
}
