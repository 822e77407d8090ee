#include "cli/config/workload/workload_options.h"

#include "base/os/clock.h"
#include "cli/config/defaults.h"
#include "results/compare/conditions.h"
#include "results/model/breakdown.h"

#include <sys/param.h>

/* A paced run time is a number of pings. In a closed loop, nobody knows how many it will hold. */
static bool set_length(struct arguments *arguments, struct error *error)
{
    static const struct option_rule rule = {OPTION_RUN_TIME, OPTION_NUM_ITER, false};
    uint64_t run_time_ns = number_of(arguments, OPTION_RUN_TIME), rate = number_of(arguments, OPTION_RATE);
    uint64_t step_length = number_of(arguments, OPTION_NUM_ITER), least_warmup = 5;
    if (!arguments_check_rules(arguments, &rule, 1, error))
        return false;
    if (run_time_ns && rate) {
        step_length = rate_count_in(rate, run_time_ns);
        least_warmup = 1;
        if (step_length < 1 || step_length > SEQUENCE_MAX_COUNT)
            return refuse(error, "--run-time %s holds %s at %s a second\n  change it, or --rate",
                          duration_label(run_time_ns).text, step_length ? "too many pings" : "no ping",
                          number_label(rate, UNIT_RATE).text);
        arguments_set_number(arguments, OPTION_NUM_ITER, step_length);
    } else if (run_time_ns) {
        step_length = 1000;
        arguments->values[OPTION_NUM_ITER].present = false;
    }
    if (is_given(arguments, OPTION_EXPLAIN))
        step_length /= BREAKDOWN_ROUNDS;
    if (!is_given(arguments, OPTION_WARMUP))
        arguments_set_number(arguments, OPTION_WARMUP, MIN(MAX(step_length / 10, least_warmup), 1000));
    return true;
}

static bool time_every_message(struct arguments *arguments, struct error *error)
{
    arguments_default(arguments, OPTION_LATENCY_MSG_RATE, NUMBER_UNLIMITED);
    return number_of(arguments, OPTION_LATENCY_MSG_RATE) == NUMBER_UNLIMITED ||
           refuse(error, "--deadline counts exactly, so it times every message\n  leave --latency-msg-rate out");
}

/* Otherwise that would show only after the whole run. The conditions' own faults are reported elsewhere. */
static bool check_no_misses_required(const struct arguments *arguments, struct error *error)
{
    const struct value *required = &arguments->values[OPTION_REQUIRE];
    for (size_t i = 0; i < required->count; i++) {
        struct conditions conditions = {0};
        conditions_parse(&conditions, required->texts[i], false, &(struct error){0});
        for (size_t j = 0; j < conditions.count; j++)
            if (conditions.each[j].figure.kind == FIGURE_MISSES)
                return refuse(error, "--require '%s' needs a deadline to miss\n  add one, as in --deadline 500us",
                              conditions.each[j].text.text);
    }
    return true;
}

bool workload_options_set_defaults(struct arguments *arguments, struct error *error)
{
    bool throughput = arguments->test == THROUGHPUT;
    /* The usual number of pings can be over before a slow load has sent its second message. */
    if (!throughput && is_given(arguments, OPTION_LOAD) && !is_given(arguments, OPTION_NUM_ITER))
        arguments_default(arguments, OPTION_RUN_TIME, 3 * SECOND);
    if (!throughput && !set_length(arguments, error))
        return false;
    if (!is_given(arguments, OPTION_DEADLINE))
        return check_no_misses_required(arguments, error);
    return !throughput || time_every_message(arguments, error);
}

void workload_options_read(struct run_config *config, const struct arguments *arguments)
{
    config->deadline_ns = number_of(arguments, OPTION_DEADLINE);
    if (!config->throughput && !config->rate)
        config->run_time_ns = number_of(arguments, OPTION_RUN_TIME);
}
