#include "publisher/throughput/search.h"

#include <math.h>
#include <sys/param.h>

enum { BUDGET_IN_TRIALS = 40, OVERTIME_IN_TRIALS = 18, CONFIRMATION_IN_TRIALS = 4 };
enum { LOWEST_RATE = 50, HIGHEST_RATE = 1000000000 };

/* Passing and failing rates this close end the bisection. */
#define PRECISION 1.04

static struct search_trial trial_at(const struct search *search, enum trial_kind kind, double rate)
{
    uint64_t whole = (uint64_t)fmin(fmax(rate, LOWEST_RATE), HIGHEST_RATE);
    uint64_t duration_ns = search->short_ns * (kind == TRIAL_CONFIRMING ? CONFIRMATION_IN_TRIALS : 1);
    return (struct search_trial){kind, whole, MAX(duration_ns, SECOND * (SEARCH_TIMED_MESSAGES + 100) / whole)};
}

struct search search_start(uint64_t first_rate, uint64_t short_ns)
{
    struct search search = {.short_ns = short_ns, .budget_ns = BUDGET_IN_TRIALS * short_ns};
    if (first_rate)
        search.next = trial_at(&search, TRIAL_SHORT, (double)first_rate);
    else
        search.next = (struct search_trial){TRIAL_FLAT_OUT, 0, short_ns};
    return search;
}

/* Until the answer is bracketed, each stride is the square of the last. */
static double stride(struct search *search)
{
    return fmin(pow(1.2, exp2(search->strides++)), 20);
}

static struct search_trial narrow(struct search *search, uint64_t elapsed_ns)
{
    double passed = (double)search->passed, failed = (double)search->failed;
    if (!search->passed && search->failed <= LOWEST_RATE)
        return (struct search_trial){TRIAL_NONE};
    if (!search->passed)
        return trial_at(search, TRIAL_SHORT, failed / stride(search));
    /* A third of the time is kept for confirming, which may take several tries. */
    if (elapsed_ns > search->budget_ns * 2 / 3 || search->passed == HIGHEST_RATE ||
        (search->failed && failed <= passed * PRECISION))
        return trial_at(search, TRIAL_CONFIRMING, passed);
    if (search->failed)
        return trial_at(search, TRIAL_SHORT, sqrt(passed * failed));
    return trial_at(search, TRIAL_SHORT, passed * stride(search));
}

/* A slow trial takes long to time enough messages, so low rates are tried only after higher ones have failed. */
static double first_paced_rate(struct trial_outcome flat_out)
{
    double least = 2 * SEARCH_TIMED_MESSAGES;
    if (!flat_out.has_achieved_rate)
        return least;
    return fmax((double)flat_out.achieved_rate, least);
}

static struct search_trial choose_next(struct search *search, struct trial_outcome outcome, uint64_t elapsed_ns)
{
    struct search_trial last = search->next;
    bool passed = outcome.passed;
    if (last.kind == TRIAL_FLAT_OUT)
        return trial_at(search, TRIAL_SHORT, first_paced_rate(outcome));
    /* A failed trial is repeated once: a stall of the host would otherwise cap every later rate. */
    search->second_try = !passed && !search->second_try && search->failed_confirmations == 0;
    if (search->second_try)
        return last;
    if (last.kind == TRIAL_SHORT) {
        if (passed)
            search->passed = last.rate;
        else
            search->failed = last.rate;
        return narrow(search, elapsed_ns);
    }
    if (passed)
        search->answer = last.rate;
    if (passed || last.rate <= LOWEST_RATE)
        return (struct search_trial){TRIAL_NONE};
    static const double retreats[] = {0.9, 0.7, 0.5};
    search->failed_confirmations++;
    return trial_at(search, TRIAL_CONFIRMING, (double)last.rate * retreats[MIN(search->failed_confirmations, 3) - 1]);
}

void search_report(struct search *search, struct trial_outcome outcome, uint64_t elapsed_ns)
{
    search->next = choose_next(search, outcome, elapsed_ns);
    /* If the host has become busier since the short trials, only several retreats reach a rate that still holds. */
    uint64_t overtime_ns = search->next.kind == TRIAL_CONFIRMING ? OVERTIME_IN_TRIALS * search->short_ns : 0;
    if (elapsed_ns + search->next.duration_ns > search->budget_ns + overtime_ns)
        search->next.kind = TRIAL_NONE;
}
