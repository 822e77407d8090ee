#include "cli/commands/plans/batch.h"

#include "base/memory.h"
#include "cli/commands/repeat.h"
#include "cli/launch/child.h"
#include "cli/options/to_argv.h"
#include "results/model/merge.h"

size_t job_runs_left(const struct job *job)
{
    return job->failed ? 0 : job->cell->repeat - json_array_size(job->runs);
}

void batch_start(struct batch *batch)
{
    batch->progress.console = console_make(is_given(batch->plan.run, OPTION_QUIET), &batch->warnings);
    batch->jobs = allocate_scratch(batch->plan.count * sizeof *batch->jobs);
    for (size_t i = 0; i < batch->plan.count; i++) {
        batch->jobs[i] = (struct job){&batch->plan.cells[i], .runs = json_array()};
        batch->progress.total += batch->plan.cells[i].repeat;
    }
}

/* A cell that has not run yet is taken to need the mean of those that have. */
static double estimate_ns(const struct batch *batch)
{
    double known_ns = 0, sum_ns = 0, timed = 0, unknown = 0;
    for (const struct job *job = batch->jobs; job < batch->jobs + batch->plan.count; job++) {
        known_ns += job->took_ns * (double)job_runs_left(job);
        sum_ns += job->took_ns;
        timed += job->took_ns > 0;
        unknown += job->took_ns > 0 ? 0 : (double)job_runs_left(job);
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
    if (batch->folder)
        results_dir_save_run(batch->folder, job->stem.text, json_array_size(job->runs), run, error);
    if (!text_is(get_text(run, FIELD_STATUS), "ok") && !error_is_set(error)) {
        notes_add(&batch->warnings, "'%s' failed, and the rest go on without it: %s", job->cell->label,
                  get_text(run, FIELD_ERROR));
        console_warn(&batch->progress.console);
        batch->progress.total -= job_runs_left(job);
        job->failed = true;
    }
    command_line_free(&line);
    free(arguments);
}

/* Every other round runs backwards, so that a host that drifts favours no cell. */
void batch_run(struct batch *batch, struct error *error)
{
    size_t count = batch->plan.count;
    for (size_t round = 0; batch->progress.done < batch->progress.total && !error_is_set(error); round++) {
        for (size_t i = 0; i < count && !error_is_set(error); i++) {
            struct job *job = &batch->jobs[round % 2 ? count - 1 - i : i];
            if (job_runs_left(job) && json_array_size(job->runs) == round)
                run_once(batch, job, error);
        }
    }
    console_warn(&batch->progress.console);
}

void batch_warn(struct batch *batch, const json_t *results)
{
    json_t *whose = json_object(), *result, *warning, *labels;
    const char *text;
    size_t i, j;
    json_array_foreach(results, i, result) {
        json_array_foreach(get(result, FIELD_WARNINGS), j, warning) {
            if (!json_object_get(whose, json_string_value(warning)))
                json_object_set_new(whose, json_string_value(warning), json_array());
            json_array_append(json_object_get(whose, json_string_value(warning)), get(result, FIELD_LABEL));
        }
    }
    json_object_foreach(whose, text, labels) {
        char names[512] = "";
        for (i = 0; i < json_array_size(labels) && json_array_size(labels) < json_array_size(results); i++)
            TEXT_APPEND(names, "%s%s", json_string_value(json_array_get(labels, i)),
                        i + 1 < json_array_size(labels) ? "; " : ": ");
        notes_add(&batch->warnings, "%s%s", names, text);
    }
    json_decref(whose);
    console_warn(&batch->progress.console);
}

size_t batch_count_failures(const struct batch *batch)
{
    size_t failures = 0;
    for (size_t i = 0; i < batch->plan.count; i++)
        failures += batch->jobs[i].failed;
    return failures;
}

json_t *job_result(const struct job *job, bool pooled, const struct error *cause)
{
    struct arguments *arguments = cell_arguments(job->cell, &(struct error){0});
    json_t *result = pooled ? merge_results(job->runs) : json_deep_copy(json_array_get(job->runs, 0));
    repeat_adopt(result, arguments);
    if (!get(result, FIELD_LABEL))
        put_text(result, FIELD_LABEL, job->cell->label);
    put_shared(result, FIELD_PLAN, job->cell->origin);
    if (job_runs_left(job))
        result_finish(result, &(struct notes){0}, cause);
    free(arguments);
    return result;
}

void batch_free(struct batch *batch)
{
    for (size_t i = 0; batch->jobs && i < batch->plan.count; i++)
        json_decref(batch->jobs[i].runs);
    free(batch->jobs);
    plan_free(&batch->plan);
    notes_free(&batch->warnings);
}
