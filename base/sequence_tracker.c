#include "base/sequence_tracker.h"

#include <string.h>

static uint64_t *word_of(struct ledger *ledger, uint64_t number)
{
    return &ledger->seen[number % LEDGER_WINDOW / 64];
}

static uint64_t bit_of(uint64_t number)
{
    return UINT64_C(1) << (number % 64);
}

static void skip_to(struct ledger *ledger, uint64_t number)
{
    if (number - ledger->next >= LEDGER_WINDOW)
        memset(ledger->seen, 0, sizeof ledger->seen);
    else
        for (uint64_t missing = ledger->next; missing < number; missing++)
            *word_of(ledger, missing) &= ~bit_of(missing);
}

bool ledger_record(struct ledger *ledger, uint64_t number)
{
    if (number >= ledger->next) {
        if (number > ledger->next)
            skip_to(ledger, number);
        ledger->next = number + 1;
    } else if (ledger->next - number > LEDGER_WINDOW) {
        ledger->expired++;
        return false;
    } else if (*word_of(ledger, number) & bit_of(number)) {
        ledger->duplicates++;
        return false;
    } else {
        ledger->reordered++;
    }
    *word_of(ledger, number) |= bit_of(number);
    ledger->received++;
    return true;
}
