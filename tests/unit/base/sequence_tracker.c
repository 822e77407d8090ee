#include "base/sequence_tracker.h"
#include "base/memory.h"
#include "tests/check.h"

#include <stddef.h>
#include <string.h>

TEST(counts_match_a_model_under_loss_duplication_and_reordering)
{
    enum { SENT = 300000, JITTER = 50 };
    for (uint64_t run = 1; run <= 5; run++) {
        struct sequence_tracker tracker = {0};
        bool *seen = allocate(SENT + JITTER);
        uint64_t seed = run, received = 0, duplicates = 0, reordered = 0, highest = 0, wrong = 0;
        for (uint64_t sent = 0; sent < SENT; sent++) {
            uint64_t number = sent + random_next(&seed) % JITTER;
            if (random_next(&seed) % 10 < run)
                continue;
            wrong += sequence_tracker_record(&tracker, number) == seen[number];
            duplicates += seen[number];
            received += !seen[number];
            reordered += !seen[number] && number < highest;
            highest = number > highest ? number : highest;
            seen[number] = true;
        }
        CHECK_EQUAL(wrong, 0);
        CHECK_EQUAL(tracker.received, received);
        CHECK_EQUAL(tracker.duplicates, duplicates);
        CHECK_EQUAL(tracker.reordered, reordered);
        free(seen);
    }
}

TEST(a_message_behind_the_window_is_not_counted_twice)
{
    struct sequence_tracker tracker = {0};
    CHECK(sequence_tracker_record(&tracker, 0));
    CHECK(sequence_tracker_record(&tracker, SEQUENCE_TRACKER_WINDOW));
    CHECK(!sequence_tracker_record(&tracker, 0));
    CHECK(sequence_tracker_record(&tracker, 1));
    CHECK_EQUAL(tracker.received, 3);
    CHECK_EQUAL(tracker.expired, 1);
}

TEST(counts_pass_32_bits)
{
    struct sequence_tracker tracker = {.received = UINT32_MAX, .next = UINT32_MAX};
    for (uint64_t number = UINT32_MAX; number < UINT64_C(0x100000009); number++)
        CHECK(sequence_tracker_record(&tracker, number));
    CHECK_EQUAL(tracker.received, UINT64_C(0x100000009));
}

/* Mostly the next number; otherwise a leap or a straggler, often within one of the window's edge. */
static uint64_t next_arrival(uint64_t *seed, uint64_t next)
{
    uint64_t choice = random_next(seed) % 1000;
    uint64_t distance = choice % 2 ? SEQUENCE_TRACKER_WINDOW - 1 + random_next(seed) % 3
                                   : random_next(seed) % (2 * SEQUENCE_TRACKER_WINDOW);
    if (choice < 2)
        return next + distance;
    return choice < 500 && distance <= next ? next - distance : next + choice % 3;
}

TEST(counts_match_a_model_when_reordering_goes_beyond_the_window)
{
    enum { NUMBERS = 10000000 };
    struct sequence_tracker tracker = {0}, model = {0};
    bool *seen = allocate_scratch(NUMBERS);
    uint64_t seed = 1, wrong = 0;
    for (uint64_t number; (number = next_arrival(&seed, model.next)) < NUMBERS;) {
        bool expired = number + SEQUENCE_TRACKER_WINDOW < model.next, fresh = !expired && !seen[number];
        wrong += sequence_tracker_record(&tracker, number) != fresh;
        model.expired += expired;
        model.duplicates += !expired && !fresh;
        model.received += fresh;
        model.reordered += fresh && number < model.next;
        model.next = number < model.next ? model.next : number + 1;
        seen[number] = true;
    }
    CHECK_EQUAL(wrong, 0);
    CHECK(memcmp(&tracker, &model, offsetof(struct sequence_tracker, seen)) == 0);
    CHECK(model.expired > 1000 && model.duplicates > 1000 && model.reordered > 1000);
    free(seen);
}
