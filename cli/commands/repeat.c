#include "cli/commands/repeat.h"

#include "cli/commands/commands.h"
#include "cli/config/file_options.h"
#include "cli/launch/child.h"
#include "cli/options/to_argv.h"
#include "cli/output/progress.h"
#include "cli/output/result_output.h"
#include "publisher/session/record.h"
#include "results/model/merge.h"
#include "results/text/text.h"

void repeat_adopt(json_t *result, const struct arguments *arguments)
{
    json_t *typed = arguments_to_config(arguments);
    static const struct result_field *const own[] = {CONFIG_REPEAT, CONFIG_REQUIRE, CONFIG_LABEL, CONFIG_JSON,
                                                     CONFIG_QUIET};
    for (size_t i = 0; i < COUNT_OF(own); i++)
        put_shared(get(result, FIELD_CONFIG), own[i], get(typed, own[i]));
    json_decref(typed);
    if (is_given(arguments, OPTION_ROTATE_ECHOER))
        record_slowest_echoer(result);
    result_output_annotate(result, arguments);
}

/* Stops at the first run that fails. */
static json_t *run_all(const struct arguments *arguments, struct progress *progress, struct error *error)
{
    struct command_line line = to_argv_test(arguments, true);
    json_t *runs = json_array();
    while (progress->done < progress->total && !error_is_set(error)) {
        double left = (double)(progress->total - progress->done);
        progress_begin(progress, "repetitions",
                       progress->done ? progress->spent_ns / (double)progress->done * left : -1);
        json_t *run = child_run(&line, progress_draw, progress, error);
        progress_end(progress);
        json_array_append_new(runs, run);
        if (!text_is(get_text(run, FIELD_STATUS), "ok"))
            fail(error, "repetition %zu: %s", progress->done, get_text(run, FIELD_ERROR));
    }
    command_line_free(&line);
    return runs;
}

int command_repeat(const struct arguments *arguments, struct error *error)
{
    if (!settings_check_repeatable(arguments, error))
        return error->exit_code;
    struct notes warnings = {0};
    struct progress progress = {console_make(is_given(arguments, OPTION_QUIET), &warnings),
                                .total = number_of(arguments, OPTION_REPEAT)};
    json_t *runs = run_all(arguments, &progress, error), *result = merge_results(runs), *warning;
    repeat_adopt(result, arguments);
    json_t *results = json_pack("[o]", result);
    size_t i;
    result_finish(result, &warnings, error);
    json_array_foreach(get(result, FIELD_WARNINGS), i, warning)
        notes_add(&warnings, "%s", json_string_value(warning));
    console_settle(&progress.console);
    result_output_save(results, arguments, error);
    if (file_options_print_tables(arguments))
        text_print_tables(stdout, result);
    console_warn(&progress.console);
    if (file_options_print_tables(arguments))
        text_print_finding(stdout, result);
    result_output_judge(results, arguments, error);
    json_decref(results);
    json_decref(runs);
    notes_free(&warnings);
    return error->exit_code;
}
