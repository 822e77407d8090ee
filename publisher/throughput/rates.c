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
        if (json_is_false(get(row, "reached")))
            notes_add(test->findings->warnings, "%s messages a second were not reached%s",
                      number_label(get_count(row, "offered_rate"), UNIT_COUNT).text, test->subject.text);
    }
    return true;
}

static void record_answer(json_t *result, const json_t *row, uint64_t rate)
{
    json_t *answer = rate ? json_integer((json_int_t)rate) : json_null();
    json_t *search =
        json_pack("{sO* sO* sO* sO}", "size_bytes", get(row, "size_bytes"), "reliability", get(row, "reliability"),
                  "subscriber_count", get(row, "subscriber_count"), "max_sustained_rate", answer);
    static const char *const confirmed[] = {
        "lost",       "duplicates",      "latency_method",    "latency_ns", "measured_one_way_ns",
        "service_ns", "post_latency_ns", "generic_latency_ns"};
    for (size_t i = 0; rate && i < COUNT_OF(confirmed); i++)
        json_object_set(search, confirmed[i], get(row, confirmed[i]));
    json_array_append_new(get(result, "searches"), search);
    if (!get(result, "max_sustained_rate"))
        json_object_set(result, "max_sustained_rate", answer);
    json_decref(answer);
}

static bool run_search(const struct rate_test *test, struct error *error)
{
    static const char *const kinds[] = {"flat out", "short", "confirming"};
    const struct run_config *config = test->config;
    json_t *row = NULL;
    struct search search = search_start(config->rates[0], test->duration_ns);
    for (uint64_t start_ns = clock_now_ns(); search.next.kind != TRIAL_NONE;) {
        struct rate_trial trial = {search.next.rate,
                                   search.next.duration_ns,
                                   SECOND * 2 * SEARCH_TIMED_MESSAGES / search.next.duration_ns + 1,
                                   {config->max_p99_ns, config->max_mean_ns, SEARCH_TIMED_MESSAGES},
                                   kinds[search.next.kind]};
        if (!test->run(test->context, &trial, &row, error))
            return false;
        search_report(&search, json_is_true(get(row, "sustained")),
                      (uint64_t)get_number(row, "achieved_rate") / test->connections, clock_now_ns() - start_ns);
    }
    record_answer(test->findings->result, row, search.answer * test->connections);
    return search.answer || fail(error,
                                 "no sustainable rate was confirmed%s; the last trial: %s\n"
                                 "  loosen any bound, %sor give the trials more time; see `ddsweep doctor`",
                                 test->subject.text, get_text(row, "reason"),
                                 text_is(get_text(row, "reliability"), "reliable") ? "" : "use --reliable, ");
}

bool rates_run(const struct rate_test *test, struct error *error)
{
    return (test->config->find_max ? run_search : run_ladder)(test, error);
}
