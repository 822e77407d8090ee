#include "cli/output/reporter.h"

#include "base/os/watchdog.h"
#include "cli/config/file_options.h"
#include "cli/output/result_output.h"
#include "results/text/outcome.h"

static bool is_throughput(const struct reporter *reporter)
{
    return reporter->arguments->test == THROUGHPUT;
}

static bool is_market(const struct reporter *reporter)
{
    return reporter->arguments->test & MARKETS;
}

/* Warnings follow the tables. A subscriber has no tables, so one that was started by hand gives them at once. */
static void warn_early(struct reporter *reporter)
{
    bool is_whole_test =
        is_given(reporter->arguments, OPTION_WHOLE_TEST) || is_given(reporter->arguments, OPTION_MEMBER);
    if (!is_whole_test && !reporter->result && reporter->console.warnings_shown < reporter->warnings->count)
        console_warn(&reporter->console);
}

static void on_waiting(void *context, const char *text)
{
    struct reporter *reporter = context;
    warn_early(reporter);
    if (!is_given(reporter->arguments, OPTION_WHOLE_TEST))
        console_say(&reporter->console, text);
}

static void on_progress(void *context, double fraction, const char *text)
{
    struct reporter *reporter = context;
    size_t printed = reporter->latency.rows_printed + reporter->throughput.rows_printed + reporter->market.rows_printed;
    watchdog_pause(true); /* a pager, or Ctrl-S, may hold the output up */
    if (reporter->prints && printed < json_array_size(get(reporter->result, FIELD_ROWS))) {
        console_settle(&reporter->console);
        if (is_market(reporter))
            market_text_update(&reporter->market, reporter->result);
        else if (is_throughput(reporter))
            throughput_text_update(&reporter->throughput, reporter->result);
        else
            latency_text_update(&reporter->latency, reporter->result);
    }
    warn_early(reporter);
    console_progress(&reporter->console, fraction, text);
    watchdog_pause(false);
}

static void show_interval(struct reporter *reporter, const json_t *interval)
{
    if (is_market(reporter))
        market_files_add(&reporter->market_files, interval);
    else
        eta_files_add(&reporter->eta, interval);
    if (!reporter->prints_intervals)
        return;
    console_settle(&reporter->console);
    if (is_market(reporter))
        market_text_interval(&reporter->market, reporter->result, interval);
    else
        throughput_text_interval(&reporter->throughput, reporter->result, interval);
}

static void on_interval(void *reporter, const json_t *interval)
{
    watchdog_pause(true);
    show_interval(reporter, interval);
    watchdog_pause(false);
}

/* With several rates, sizes or a search, interval lines would break up the table. */
static bool wants_intervals(const struct arguments *arguments)
{
    bool many_rows = arguments->values[OPTION_UPDATE_RATE].count > 1 || arguments->values[OPTION_MSG_RATE].count > 1 ||
                     arguments->values[OPTION_SIZES].count > 1 || arguments->values[OPTION_SUBSCRIBERS].count > 1 ||
                     is_given(arguments, OPTION_FIND_MAX);
    return !is_given(arguments, OPTION_NO_DISPLAY_STATS) && !is_given(arguments, OPTION_QUIET) &&
           (!many_rows || is_given(arguments, OPTION_WRITE_STATS_INTERVAL));
}

static bool open_files(struct reporter *reporter, uint32_t connections, struct error *error)
{
    const struct arguments *arguments = reporter->arguments;
    char path[PATH_MAX];
    if (text_of(arguments, OPTION_SAMPLES))
        reporter->samples = sample_file_open(text_of(arguments, OPTION_SAMPLES), SAMPLES_ROUND_TRIPS, error);
    for (uint32_t i = 0; text_of(arguments, OPTION_STATS_FILE) && i < (is_market(reporter) ? connections : 1); i++) {
        file_options_path(arguments, OPTION_STATS_FILE, i + 1, path);
        if (is_market(reporter))
            market_files_open_statistics(&reporter->market_files, path, error);
        else
            eta_files_open_statistics(&reporter->eta, path, error);
    }
    for (uint32_t i = 0; text_of(arguments, OPTION_LATENCY_FILE) && i < connections; i++) {
        file_options_path(arguments, OPTION_LATENCY_FILE, i + 1, path);
        reporter->latency_files[i] = sample_file_open(path, SAMPLES_ETA, error);
    }
    return !error_is_set(error);
}

static void rescue(void *reporter, struct error *outcome)
{
    reporter_conclude(reporter, outcome);
}

bool reporter_open(struct reporter *reporter, const struct arguments *arguments, json_t *result, struct notes *warnings,
                   uint32_t connections, struct error *error)
{
    *reporter = (struct reporter){.arguments = arguments,
                                  .warnings = warnings,
                                  .result = result,
                                  .console = console_make(is_given(arguments, OPTION_QUIET), warnings),
                                  .watcher = {on_waiting, on_progress, on_interval, reporter},
                                  .prints = file_options_print_tables(arguments),
                                  .latency.table.out = stdout,
                                  .throughput.table.out = stdout,
                                  .market.table.out = stdout};
    if (arguments->command != CONSUMER)
        reporter->market_files.layout =
            is_given(arguments, OPTION_NON_INTERACTIVE) ? LAYOUT_NON_INTERACTIVE : LAYOUT_PROVIDER;
    reporter->prints_intervals = reporter->prints && wants_intervals(arguments);
    if (result)
        watchdog_on_expiry(rescue, reporter);
    return open_files(reporter, connections, error);
}

static void close_samples(struct reporter *reporter, struct sample_file *file, bool keep_empty, struct error *error)
{
    if (!file)
        return;
    if (sample_file_waits(file))
        notes_add(reporter->warnings,
                  "put the file of samples on a faster disk, because the test waited for its samples to be "
                  "written");
    sample_file_close(file, keep_empty && !error_is_set(error), error);
}

void reporter_close_files(struct reporter *reporter, struct error *error)
{
    close_samples(reporter, reporter->samples, true, error);
    for (size_t i = 0; i < MAX_CONNECTIONS; i++)
        close_samples(reporter, reporter->latency_files[i], i == 0, error);
    json_t *config = arguments_to_config(reporter->arguments);
    eta_files_close(&reporter->eta, text_of(reporter->arguments, OPTION_SUMMARY_FILE), config, error);
    market_files_close(&reporter->market_files, text_of(reporter->arguments, OPTION_SUMMARY_FILE), reporter->result,
                       error);
    json_decref(config);
}

static void finish_tables(struct reporter *reporter)
{
    console_settle(&reporter->console);
    if (!reporter->prints || !reporter->result)
        return;
    if (is_market(reporter))
        market_text_finish(&reporter->market, reporter->result);
    else if (is_throughput(reporter))
        throughput_text_finish(&reporter->throughput, reporter->result);
    else
        latency_text_finish(&reporter->latency, reporter->result);
}

void reporter_finish(struct reporter *reporter)
{
    finish_tables(reporter);
    console_warn(&reporter->console);
}

void reporter_conclude(struct reporter *reporter, struct error *error)
{
    json_t *result = reporter->result;
    watchdog_on_expiry(NULL, NULL);
    reporter_close_files(reporter, error);
    result_finish(result, reporter->warnings, error);
    result_output_annotate(result, reporter->arguments);
    json_t *results = json_pack("[O]", result);
    result_output_save(results, reporter->arguments, error);
    reporter_finish(reporter);
    result_output_warn(results);
    if (reporter->prints)
        outcome_print(stdout, result);
    result_output_judge(results, reporter->arguments, error);
    json_decref(results);
}
