#include "base/sequence_tracker.h"

#include <string.h>

static uint64_t *word_of(struct sequence_tracker *tracker, uint64_t number)
{
    return &tracker->seen[number % SEQUENCE_TRACKER_WINDOW / 64];
}

static uint64_t bit_of(uint64_t number)
{
    return UINT64_C(1) << (number % 64);
}

static void skip_to(struct sequence_tracker *tracker, uint64_t number)
{
    if (number - tracker->next >= SEQUENCE_TRACKER_WINDOW)
        memset(tracker->seen, 0, sizeof tracker->seen);
    else
        for (uint64_t missing = tracker->next; missing < number; missing++)
            *word_of(tracker, missing) &= ~bit_of(missing);
}

bool sequence_tracker_record(struct sequence_tracker *tracker, uint64_t number)
{
    if (number >= tracker->next) {
        if (number > tracker->next)
            skip_to(tracker, number);
        tracker->next = number + 1;
    } else if (tracker->next - number > SEQUENCE_TRACKER_WINDOW) {
        tracker->expired++;
        return false;
    } else if (*word_of(tracker, number) & bit_of(number)) {
        tracker->duplicates++;
        return false;
    } else {
        tracker->reordered++;
    }
    *word_of(tracker, number) |= bit_of(number);
    tracker->received++;
    return true;
}
