#include "publisher/throughput/rates.h"

#include "base/number.h"
#include "base/os/clock.h"
#include "publisher/throughput/search.h"

static bool run_ladder(const struct rate_test *test, struct error *error)
{
    for (size_t i = 0; i < test->config->rate_count; i++) {
        json_t *row;
        if (!test->run(test->context, &(struct rate_trial){test->config->rates[i], test->duration_ns}, &row, error))
            return false;
        if (json_is_false(get(row, FIELD_REACHED)))
            notes_add(test->findings->warnings,
                      "lower the rate, or search for the highest with --find-max, because %s messages a second were "
                      "not reached%s",
                      hertz_label(get_number(row, FIELD_OFFERED_RATE)).text, test->subject.text);
    }
    return true;
}

static void record_answer(json_t *result, const json_t *row, uint64_t rate)
{
    json_t *answer = rate ? json_integer((json_int_t)rate) : json_null();
    json_t *search = json_pack("{sO* sO* sO* sO}", FIELD_SIZE_BYTES->key, get(row, FIELD_SIZE_BYTES),
                               FIELD_RELIABILITY->key, get(row, FIELD_RELIABILITY), FIELD_SUBSCRIBER_COUNT->key,
                               get(row, FIELD_SUBSCRIBER_COUNT), FIELD_MAX_SUSTAINED_RATE->key, answer);
    static const struct result_field *const confirmed[] = {
        FIELD_LOST,       FIELD_DUPLICATES,      FIELD_LATENCY_METHOD,     FIELD_LATENCY_NS, FIELD_MEASURED_ONE_WAY_NS,
        FIELD_SERVICE_NS, FIELD_POST_LATENCY_NS, FIELD_GENERIC_LATENCY_NS, FIELD_PROCESSES,  FIELD_DEADLINE};
    for (size_t i = 0; rate && i < COUNT_OF(confirmed); i++)
        put_shared(search, confirmed[i], get(row, confirmed[i]));
    json_array_append_new(get(result, FIELD_SEARCHES), search);
    if (!get(result, FIELD_MAX_SUSTAINED_RATE))
        put_shared(result, FIELD_MAX_SUSTAINED_RATE, answer);
    json_decref(answer);
}

/* It takes `sustained` from the row, since a market test can overrule the verdict on its updates. */
static struct trial_outcome outcome_of(const json_t *row, uint64_t connections)
{
    struct optional achieved_rate = get_optional(row, FIELD_ACHIEVED_RATE);
    struct trial_outcome outcome = {json_is_true(get(row, FIELD_SUSTAINED)), achieved_rate.known};
    if (achieved_rate.known)
        outcome.achieved_rate = (uint64_t)achieved_rate.value / connections;
    return outcome;
}

static bool run_search(const struct rate_test *test, struct error *error)
{
    static const char *const kinds[] = {"flat out", "short", "confirming"};
    const struct run_config *config = test->config;
    json_t *row = NULL;
    struct search search = search_start(rate_rounded_up(config->rates[0]), test->duration_ns);
    for (uint64_t start_ns = clock_now_ns(); search.next.kind != TRIAL_NONE;) {
        struct rate_trial trial = {search.next.rate,
                                   search.next.duration_ns,
                                   SECOND * 2 * SEARCH_TIMED_MESSAGES / search.next.duration_ns + 1,
                                   {config->max_p99_ns, config->max_mean_ns, SEARCH_TIMED_MESSAGES},
                                   kinds[search.next.kind]};
        if (!test->run(test->context, &trial, &row, error))
            return false;
        search_report(&search, outcome_of(row, test->connections), clock_now_ns() - start_ns);
    }
    record_answer(test->findings->result, row, search.answer * test->connections);
    return search.answer || fail(error,
                                 "no sustainable rate was confirmed%s; the last trial: %s\n"
                                 "  loosen any bound, %sor give the trials more time; see `ddsweep doctor`",
                                 test->subject.text, get_text(row, FIELD_REASON),
                                 text_is(get_text(row, FIELD_RELIABILITY), "reliable") ? "" : "use --reliable, ");
}

bool rates_run(const struct rate_test *test, struct error *error)
{
    if (test->config->find_max)
        return run_search(test, error);
    return run_ladder(test, error);
}
