#include "base/deadline_tracker.h"

#include <sys/param.h>

static uint64_t word_of(uint64_t number)
{
    return number % DEADLINE_TRACKER_WINDOW / 64;
}

static uint64_t bit_of(uint64_t number)
{
    return UINT64_C(1) << (number % 64);
}

static void pass(struct miss_runs *runs, uint64_t count, bool met)
{
    runs->end += count;
    runs->current = met ? 0 : runs->current + count;
    runs->longest = MAX(runs->longest, runs->current);
}

static void slide_to(struct deadline_tracker *tracker, uint64_t end)
{
    struct miss_runs *runs = &tracker->runs;
    while (runs->end < MIN(end, tracker->met_end)) {
        uint64_t *word = &tracker->window[word_of(runs->end)], bit = bit_of(runs->end);
        pass(runs, 1, *word & bit);
        *word &= ~bit;
    }
    if (runs->end < end)
        pass(runs, end - runs->end, false);
}

void deadline_tracker_record(struct deadline_tracker *tracker, uint64_t number, bool met)
{
    tracker->seen = MAX(tracker->seen, number + 1);
    if (!met)
        return;
    if (number >= tracker->runs.end + DEADLINE_TRACKER_WINDOW)
        slide_to(tracker, number + 1 - DEADLINE_TRACKER_WINDOW);
    if (number >= tracker->runs.end)
        tracker->window[word_of(number)] |= bit_of(number);
    tracker->met++;
    tracker->met_end = MAX(tracker->met_end, number + 1);
}

static uint64_t longest_run(const struct deadline_tracker *tracker)
{
    struct miss_runs runs = tracker->runs;
    while (runs.end < tracker->met_end)
        pass(&runs, 1, tracker->window[word_of(runs.end)] & bit_of(runs.end));
    pass(&runs, tracker->seen - runs.end, false);
    return runs.longest;
}

void deadline_counts_add(struct deadline_counts *counts, const struct deadline_tracker *tracker, bool with_runs)
{
    uint64_t longest = with_runs ? longest_run(tracker) : 0;
    counts->met_end = counts->trackers ? MIN(counts->met_end, tracker->met_end) : tracker->met_end;
    counts->trackers++;
    counts->met += tracker->met;
    counts->seen += tracker->seen;
    counts->longest_run = MAX(counts->longest_run, longest);
}

struct misses deadline_misses(struct deadline_counts counts, uint64_t due, uint64_t due_each)
{
    uint64_t missed = due - MIN(due, counts.met), last_run = due_each - MIN(due_each, counts.met_end);
    uint64_t longest = MAX(MAX(counts.longest_run, last_run), 1);
    return (struct misses){counts.trackers > 0, missed, MIN(longest, missed)};
}
