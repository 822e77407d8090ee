/* `ddsweep publisher`: runs the plan, and prints and saves whatever came of it. */
#include "cli/command_publisher.h"

#include "cli/advice.h"
#include "cli/commands.h"
#include "cli/console.h"
#include "cli/planning.h"
#include "publisher/sweep.h"
#include "results/latency_text.h"

struct printer {
    const json_t *result;
    struct latency_text text;
};

static bool has_new_rows(void *context)
{
    const struct printer *printer = context;
    return printer->text.rows_printed < json_array_size(get(printer->result, "rows"));
}

static void print_new_rows(void *context)
{
    struct printer *printer = context;
    latency_text_update(&printer->text, printer->result);
}

static void close_samples(const struct findings *findings, struct error *error)
{
    if (!findings->samples)
        return;
    if (sample_file_waits(findings->samples))
        notes_add(findings->warnings, "the test waited for --samples to be written; put that file on a faster disk");
    sample_file_close(findings->samples, !error_is_set(error), error);
}

static void save(const json_t *result, const char *path, struct error *error)
{
    struct error problem = {0};
    if (!path || result_save(result, path, &problem))
        return;
    if (error_is_set(error))
        error_hint(error, "also, %s", problem.text);
    fail(error, "%s", problem.text);
}

static void run(const struct plan *plan, struct notes *warnings, const struct arguments *arguments, struct error *error)
{
    json_t *result = result_new("latency", arguments_to_config(arguments));
    struct printer printer = {.result = result, .text.table.out = stdout};
    struct console console = console_make(is_given(arguments, OPTION_QUIET), warnings);
    struct watcher watcher = console_watcher(&console);
    console.pending = planning_prints_tables(arguments) ? has_new_rows : NULL;
    console.print = print_new_rows;
    console.context = &printer;
    console.hides_waiting = is_given(arguments, OPTION_WHOLE_TEST);

    struct findings findings = {.result = result, .warnings = warnings, .watcher = &watcher};
    const char *samples = text_of(arguments, OPTION_SAMPLES);
    if (!samples || (findings.samples = sample_file_open(samples, error)))
        sweep_run(plan, &findings, error);
    close_samples(&findings, error);
    advice_add(result, arguments);
    result_finish(result, warnings, error);
    save(result, text_of(arguments, OPTION_JSON), error);
    console_settle(&console);
    if (planning_prints_tables(arguments))
        latency_text_finish(&printer.text, result);
    json_decref(result);
}

int publisher_run(const struct plan *plan, struct setup *setup, const struct arguments *arguments, struct error *error)
{
    if (setup_apply_tuning(arguments, error))
        run(plan, &setup->warnings, arguments, error);
    return error->exit_code;
}

int command_publisher(struct arguments *arguments, struct error *error)
{
    struct setup setup = {0};
    struct plan plan = {0};
    if (setup_read(&setup, arguments, error) && planning_read(&plan, &setup, arguments, error))
        publisher_run(&plan, &setup, arguments, error);
    planning_free(&plan);
    setup_free(&setup);
    return error->exit_code;
}
