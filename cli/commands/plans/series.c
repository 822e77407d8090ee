/* A whole test with lists among its options: each variant in turn, and then all of them side by side. */
#include "results/model/series.h"
#include "cli/commands/commands.h"
#include "cli/commands/plans/batch.h"
#include "cli/config/file_options.h"
#include "cli/config/ranks.h"
#include "cli/options/to_argv.h"
#include "cli/output/result_output.h"
#include "cli/plan/lists.h"
#include "results/text/series_text.h"

static void announce_skips(struct batch *batch, const json_t *skipped)
{
    size_t i;
    const json_t *variant;
    json_array_foreach(skipped, i, variant)
        notes_add(&batch->warnings, "'%s' is skipped: %s", get_text(variant, FIELD_LABEL),
                  get_text(variant, FIELD_WHY));
    console_warn(&batch->progress.console);
}

static json_t *make_series(const struct batch *batch, json_t *skipped, struct error *error)
{
    const struct arguments *arguments = batch->plan.run;
    json_t *results = json_array(), *series = series_new(results, skipped);
    for (const struct job *job = batch->jobs; job < batch->jobs + batch->plan.count; job++) {
        if (json_array_size(job->runs))
            json_array_append_new(results, job_result(job, is_given(arguments, OPTION_REPEAT), error));
        else
            series_add_skipped(skipped, job->cell->label, "the series was stopped before its turn");
    }
    if (batch_count_failures(batch))
        fail(error, "%zu of %zu variants failed", batch_count_failures(batch), batch->plan.count);
    result_set_status(series, error);
    if (is_given(arguments, OPTION_LABEL))
        put_text(series, FIELD_LABEL, text_of(arguments, OPTION_LABEL));
    put(series, FIELD_COMMAND, to_shell_command(to_argv_test(arguments, false)));
    json_decref(results);
    return series;
}

static void conclude(struct batch *batch, json_t *series, struct error *error)
{
    const struct arguments *arguments = batch->plan.run;
    json_t *results = get(series, FIELD_RESULTS);
    bool prints = file_options_print_tables(arguments);
    result_output_write_series(series, arguments, error);
    if (prints)
        series_text_print_variants(stdout, series, false);
    batch_warn(batch, results);
    if (prints)
        series_text_print_summary(stdout, series);
    result_output_judge(results, arguments, error);
}

int command_series(const struct arguments *arguments, struct error *error)
{
    struct batch batch = {0};
    struct ranks ranks = ranks_read();
    json_t *skipped = json_array();
    if (ranks.size > 1) {
        refuse(error, "under mpirun or srun, --%s takes one value\n  for a list, start ddsweep by itself, with --hosts",
               arguments_first_list(arguments)->name);
        ranks_hint(&ranks, error);
    } else if (plan_from_lists(&batch.plan, arguments, skipped, error)) {
        batch_start(&batch);
        announce_skips(&batch, skipped);
        batch_run(&batch, error);
        json_t *series = make_series(&batch, skipped, error);
        conclude(&batch, series, error);
        json_decref(series);
    }
    json_decref(skipped);
    batch_free(&batch);
    return error->exit_code;
}
