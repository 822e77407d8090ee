/* `ddsweep run`: a plan's cells, a repetition of each in turn, and one report over them all. */
#include "base/memory.h"
#include "base/os/host.h"
#include "cli/commands/commands.h"
#include "cli/commands/repeat.h"
#include "cli/config/file_options.h"
#include "cli/config/ranks.h"
#include "cli/launch/child.h"
#include "cli/options/to_argv.h"
#include "cli/output/progress.h"
#include "cli/output/result_output.h"
#include "cli/plan/results_dir.h"
#include "results/text/text.h"

#include <inttypes.h>
#include <sys/param.h>

struct job {
    const struct cell *cell;
    struct label stem;
    json_t *runs;
    bool failed;
    double took_ns; /* its last run; 0 if it has had none */
};

struct batch {
    struct plan plan;
    struct results_dir folder;
    struct job *jobs;
    struct notes warnings;
    struct progress progress;
};

static size_t runs_left(const struct job *job)
{
    return job->failed ? 0 : job->cell->repeat - json_array_size(job->runs);
}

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
    batch->jobs = allocate_scratch(batch->plan.count * sizeof *batch->jobs);
    for (size_t i = 0; i < batch->plan.count; i++) {
        struct job *job = &batch->jobs[i];
        *job = (struct job){&batch->plan.cells[i], results_dir_stem(&batch->plan.cells[i]), json_array()};
        while (runs_left(job)) {
            json_t *run = results_dir_find_run(&batch->folder, job->stem.text, json_array_size(job->runs) + 1);
            if (!run)
                break;
            if (!get_text(get(run, FIELD_CONFIG), CONFIG_HOSTS)[0] &&
                !text_is(get_text(get(run, FIELD_HOST), FIELD_NAME), host_name().text))
                notes_add(&batch->warnings,
                          "%s has runs from the host %s, which are pooled with this one's; --out names a new folder",
                          batch->folder.path, get_text(get(run, FIELD_HOST), FIELD_NAME));
            json_array_append_new(job->runs, run);
        }
        batch->progress.total += job->cell->repeat;
        batch->progress.done += json_array_size(job->runs);
    }
    char text[PATH_MAX + 128];
    TEXT_FORMAT(text, "%zu of %zu runs are already in %s, and are kept; to measure anew, name another --out",
                batch->progress.done, batch->progress.total, batch->folder.path);
    if (batch->progress.done)
        console_say(&batch->progress.console, text);
}

/* A cell that has not run yet is taken to need the mean of those that have. */
static double estimate_ns(const struct batch *batch)
{
    double known_ns = 0, sum_ns = 0, timed = 0, unknown = 0;
    for (const struct job *job = batch->jobs; job < batch->jobs + batch->plan.count; job++) {
        known_ns += job->took_ns * (double)runs_left(job);
        sum_ns += job->took_ns;
        timed += job->took_ns > 0;
        unknown += job->took_ns > 0 ? 0 : (double)runs_left(job);
    }
    return timed > 0 ? known_ns + unknown * sum_ns / timed : -1;
}

static void run_once(struct batch *batch, struct job *job, struct error *error)
{
    struct arguments *arguments = cell_arguments(job->cell, error);
    struct command_line line = to_argv_test(arguments, true);
    progress_begin(&batch->progress, job->cell->label, estimate_ns(batch));
    json_t *run = child_run(&line, progress_draw, &batch->progress, error);
    job->took_ns = progress_end(&batch->progress);
    json_array_append_new(job->runs, run);
    results_dir_save_run(&batch->folder, job->stem.text, json_array_size(job->runs), run, error);
    if (!text_is(get_text(run, FIELD_STATUS), "ok") && !error_is_set(error)) {
        notes_add(&batch->warnings, "'%s' failed, and the plan goes on without it: %s", job->cell->label,
                  get_text(run, FIELD_ERROR));
        console_settle(&batch->progress.console);
        batch->progress.total -= runs_left(job);
        job->failed = true;
    }
    command_line_free(&line);
    free(arguments);
}

/* Every other round runs backwards, so that a host that drifts favours no cell. */
static void run_rounds(struct batch *batch, struct error *error)
{
    size_t count = batch->plan.count;
    for (size_t round = 0; batch->progress.done < batch->progress.total && !error_is_set(error); round++) {
        for (size_t i = 0; i < count && !error_is_set(error); i++) {
            struct job *job = &batch->jobs[round % 2 ? count - 1 - i : i];
            if (runs_left(job) && json_array_size(job->runs) == round)
                run_once(batch, job, error);
        }
    }
    console_settle(&batch->progress.console);
}

static json_t *merge_job(const struct batch *batch, const struct job *job, struct error *error)
{
    struct arguments *arguments = cell_arguments(job->cell, &(struct error){0});
    json_t *result = repeat_merge(job->runs, arguments);
    if (!get(result, FIELD_LABEL))
        put_text(result, FIELD_LABEL, job->cell->label);
    put_shared(result, FIELD_PLAN, job->cell->origin);
    if (runs_left(job))
        result_finish(result, &(struct notes){0}, error);
    char path[PATH_MAX];
    TEXT_FORMAT(path, "%s/%s.json", batch->folder.path, job->stem.text);
    result_save(result, path, error);
    free(arguments);
    return result;
}

static void conclude(struct batch *batch, const struct arguments *arguments, struct error *error)
{
    json_t *results = json_array();
    size_t failures = 0;
    struct error cause = *error;
    for (const struct job *job = batch->jobs; job < batch->jobs + batch->plan.count; job++) {
        if (json_array_size(job->runs))
            json_array_append_new(results, merge_job(batch, job, error));
        failures += job->failed;
    }
    char report[PATH_MAX], table[PATH_MAX];
    TEXT_FORMAT(report, "%s/report.html", batch->folder.path);
    TEXT_FORMAT(table, "%s/results.csv", batch->folder.path);
    result_output_write_as(OPTION_HTML, report, results, batch->plan.title, error);
    result_output_write_as(OPTION_CSV, table, results, NULL, error);
    result_output_write(results, arguments, error);
    if (file_options_print_tables(arguments)) {
        text_print_overview(stdout, results);
        printf("\nThe report is %s\n", report);
    }
    if (failures)
        fail(error, "%zu of %zu cells failed", failures, batch->plan.count);
    if (failures || error_is_set(&cause))
        error_hint(error, "the same command goes on from here, and tries the unfinished cells again");
    result_output_warn(results);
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
    name_folder(&batch->folder, arguments);
    batch->progress.console = console_make(is_given(arguments, OPTION_QUIET), &batch->warnings);
    if (results_dir_open(&batch->folder, error) && file_options_check_outputs(arguments, error)) {
        resume(batch);
        run_rounds(batch, error);
        conclude(batch, arguments, error);
        for (size_t i = 0; i < batch->plan.count; i++)
            json_decref(batch->jobs[i].runs);
        free(batch->jobs);
    }
    results_dir_close(&batch->folder);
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
    plan_free(&batch.plan);
    notes_free(&batch.warnings);
    return error->exit_code;
}
