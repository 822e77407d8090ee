/* `ddsweep run`: a plan's cells, a repetition of each in turn, and one report over them all. */
#include "base/os/host.h"
#include "cli/commands/commands.h"
#include "cli/commands/plans/batch.h"
#include "cli/config/file_options.h"
#include "cli/config/ranks.h"
#include "cli/options/to_argv.h"
#include "cli/output/result_output.h"
#include "results/text/outcome.h"
#include "results/text/text.h"

#include <inttypes.h>
#include <stdlib.h>

static void list_cells(const struct plan *plan)
{
    uint64_t runs = 0;
    for (const struct cell *cell = plan->cells; cell < plan->cells + plan->count; cell++) {
        struct arguments *arguments = cell_arguments(cell, &(struct error){0});
        json_t *command = to_shell_command(to_argv_test(arguments, false));
        printf("# %.*s\n%s\n", (int)strcspn(cell->label, "\r\n"), cell->label, json_string_value(command));
        json_decref(command);
        free(arguments);
        runs += cell->repeat;
    }
    printf("# The plan is sound: %zu cell%s, %" PRIu64 " run%s.\n", plan->count, plural(plan->count), runs,
           plural(runs));
}

static void resume(struct batch *batch)
{
    for (size_t i = 0; i < batch->plan.count; i++) {
        struct job *job = &batch->jobs[i];
        job->stem = results_dir_stem(job->cell);
        while (job_runs_left(job)) {
            json_t *run = results_dir_find_run(batch->folder, job->stem.text, json_array_size(job->runs) + 1);
            if (!run)
                break;
            if (!get_text(get(run, FIELD_CONFIG), CONFIG_HOSTS)[0] &&
                !text_is(get_text(get(run, FIELD_HOST), FIELD_NAME), host_name().text))
                notes_add(&batch->warnings,
                          "name a new folder with --out, because %s has runs from the host %s, which are pooled with "
                          "this one's",
                          batch->folder->path, get_text(get(run, FIELD_HOST), FIELD_NAME));
            json_array_append_new(job->runs, run);
        }
        batch->progress.done += json_array_size(job->runs);
    }
    char text[PATH_MAX + 128];
    TEXT_FORMAT(text, "%zu of %zu runs are already in %s, and are kept; to measure anew, name another --out",
                batch->progress.done, batch->progress.total, batch->folder->path);
    if (batch->progress.done)
        console_say(&batch->progress.console, text);
}

static json_t *merge_job(const struct batch *batch, const struct job *job, struct error *error)
{
    json_t *result = job_result(job, true, error);
    char path[PATH_MAX];
    TEXT_FORMAT(path, "%s/%s.json", batch->folder->path, job->stem.text);
    result_save(result, path, error);
    return result;
}

static void conclude(struct batch *batch, const struct arguments *arguments, struct error *error)
{
    json_t *results = json_array();
    size_t failures = batch_count_failures(batch);
    struct error cause = *error;
    for (const struct job *job = batch->jobs; job < batch->jobs + batch->plan.count; job++)
        if (json_array_size(job->runs))
            json_array_append_new(results, merge_job(batch, job, error));
    char report[PATH_MAX], table[PATH_MAX];
    TEXT_FORMAT(report, "%s/report.html", batch->folder->path);
    TEXT_FORMAT(table, "%s/results.csv", batch->folder->path);
    result_output_write_as(OPTION_HTML, report, results, batch->plan.title, error);
    result_output_write_as(OPTION_CSV, table, results, NULL, error);
    result_output_write(results, arguments, error);
    bool prints = file_options_print_tables(arguments);
    if (prints)
        text_print_overview(stdout, results);
    batch_warn(batch, results);
    if (prints) {
        outcome_print_several(stdout, results);
        printf("The report is %s\n", report);
    }
    if (failures)
        fail(error, "%zu of %zu cells failed", failures, batch->plan.count);
    if (failures || error_is_set(&cause))
        error_hint(error, "the same command goes on from here, and tries the unfinished cells again");
    result_output_judge(results, arguments, error);
    json_decref(results);
}

static void name_folder(struct results_dir *folder, const struct arguments *arguments)
{
    const char *name = basename(arguments->operands[0]), *ending = strrchr(name, '.');
    if (is_given(arguments, OPTION_OUT))
        TEXT_COPY(folder->path, text_of(arguments, OPTION_OUT));
    else
        TEXT_FORMAT(folder->path, "%.*s-results", (int)(ending ? (size_t)(ending - name) : strlen(name)), name);
}

static void run_plan(struct batch *batch, const struct arguments *arguments, struct error *error)
{
    struct results_dir folder = {0};
    name_folder(&folder, arguments);
    if (results_dir_open(&folder, error) && file_options_check_outputs(arguments, error)) {
        batch->folder = &folder;
        batch_start(batch);
        resume(batch);
        batch_run(batch, error);
        conclude(batch, arguments, error);
        batch->folder = NULL;
    }
    results_dir_close(&folder);
}

int command_run(const struct arguments *arguments, struct error *error)
{
    struct batch batch = {0};
    struct ranks ranks = ranks_read();
    if (arguments->operand_count == 0) {
        refuse(error, "name the plan: ddsweep run PLAN.xml\n  examples/plans has some to start from");
    } else if (ranks.size > 1) {
        refuse(error,
               "under mpirun or srun every rank would run the whole plan\n  start ddsweep by itself, with --hosts");
        ranks_hint(&ranks, error);
    } else if (plan_load(&batch.plan, arguments, error)) {
        if (is_given(arguments, OPTION_DRY_RUN))
            list_cells(&batch.plan);
        else
            run_plan(&batch, arguments, error);
    }
    batch_free(&batch);
    return error->exit_code;
}
