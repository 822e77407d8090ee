/* `ddsweep tune`: measure the start, search, try what is no setting, and write the file and the result. */
#include "base/memory.h"
#include "base/os/clock.h"
#include "base/os/tmpdir.h"
#include "cli/commands/commands.h"
#include "cli/commands/tune/trials.h"
#include "cli/config/file_options.h"
#include "cli/options/to_argv.h"
#include "cli/output/result_output.h"
#include "results/model/merge.h"
#include "results/tuning/report.h"
#include "tune/remedies.h"

#include <math.h>
#include <sys/param.h>

enum { TRIALS_FOR_A_REMEDY = 2, USUAL_MTU = 1500 };

struct job {
    struct request request;
    struct tuning tuning;
    struct trials trials;
    struct notes warnings;
    struct console console;
    json_t *result, *pinned;
};

static bool is_on_this_host(const struct job *job)
{
    return job->request.settings->placement.kind == PLACED_HERE;
}

/* The settings that options such as --recv-buf-size put over the file's. */
static void find_pinned(struct job *job, json_t *in_force)
{
    const struct user_config *start = request_start(&job->request);
    const char *path;
    json_t *setting;
    json_object_foreach(in_force, path, setting)
        if (knobs_have_setting(path) && settings_is_users(in_force, path) &&
            !text_is(settings_value(in_force, path), settings_value(start ? start->settings : NULL, path)))
            json_object_set(job->pinned, path, setting);
}

/* The rows have the sizes as they came out, with any type of the user's and any background load. */
static void note_sizes(struct workload *workload, const json_t *pilot, uint64_t pack)
{
    size_t i, j;
    const json_t *row, *load;
    json_array_foreach(get(pilot, FIELD_ROWS), i, row) {
        workload->largest_sample = MAX(workload->largest_sample, get_count(row, FIELD_SIZE_BYTES) * pack);
        json_array_foreach(get(row, FIELD_LOADS), j, load) {
            workload->largest_sample = MAX(workload->largest_sample, get_count(load, FIELD_SIZE_BYTES));
            workload->paced = true;
        }
    }
}

static void describe_workload(struct job *job, const json_t *pilot)
{
    const struct settings *settings = job->request.settings;
    const struct run_config *run = &settings->run;
    const json_t *middleware = get(pilot, FIELD_MIDDLEWARE);
    unsigned traits = run->transport->traits;
    put_shared(job->result, FIELD_MIDDLEWARE, (json_t *)middleware);
    put_shared(job->result, FIELD_PATH, get(pilot, FIELD_PATH));
    put_shared(job->result, FIELD_HOST, get(pilot, FIELD_HOST));
    put_shared(job->result, FIELD_POLICIES, get(pilot, FIELD_POLICIES));
    find_pinned(job, get(middleware, FIELD_SETTINGS));
    struct workload *workload = &job->tuning.workload;
    *workload = (struct workload){.cyclone_major = (unsigned)strtoul(get_text(middleware, FIELD_VERSION), NULL, 10),
                                  .reliable = run->reliability != BEST_EFFORT,
                                  .paced = run->throughput || run->rate,
                                  .udp = (traits & USES_SOCKETS) && !(traits & USES_TCP),
                                  .tcp = traits & USES_TCP,
                                  .ipv6 = run_config_family(run) == AF_INET6,
                                  .spins = run->wait == WAIT_SPIN,
                                  .loses_fragments = drops_in_result(pilot, FIELD_FAILED_REASSEMBLIES) > 0,
                                  .mtu = is_on_this_host(job) ? run->network.interface.mtu : USUAL_MTU,
                                  .start = get(middleware, FIELD_SETTINGS),
                                  .pinned = job->pinned};
    note_sizes(workload, pilot, MAX(run->flow.pack, 1));
}

static bool run_pilot(struct job *job, struct error *error)
{
    struct tournament *tournament = &job->tuning.search.tournament;
    trials_choose_length(&job->trials, 0);
    struct observation pilot =
        tournament_try(tournament, tournament_enter(tournament, (struct choice){{0}}), STAGE_PILOT);
    if (pilot.outcome == OUTCOME_HUNG)
        return fail(error, "one trial of the start did not end within --budget\n"
                           "  raise it, or make the test shorter: leave its length to tune, or give fewer sizes");
    if (pilot.outcome != OUTCOME_MEASURED)
        return fail(error, "the start cannot be measured, so there is nothing to improve on: %s",
                    get_text(json_array_get(job->trials.log, 0), FIELD_WHY));
    describe_workload(job, job->trials.last);
    trials_choose_length(&job->trials, pilot.took_ns);
    return true;
}

static void check_budget(struct job *job)
{
    const struct search *search = &job->tuning.search;
    size_t needed = search_trials_needed(&search->space), had = search->tournament.trials;
    double enough_s = 1.5 * (double)needed * (double)search->tournament.spent_ns / (double)had / 1e9;
    bool is_used_up =
        search->tournament.spent_ns + 4 * tournament_cost_ns(&search->tournament, START) > search->budget_ns;
    if (had < needed && search->tournament.count > 1 && !search->tournament.interrupted && is_used_up)
        notes_add(&job->warnings,
                  "give --budget %.0fs or more, because the budget is too small for this test: it allowed %zu "
                  "trials, and a whole search takes about %zu, so a gain may have been missed",
                  10 * ceil(enough_s / 10), had, needed);
}

/* NAN if it was not tried, and INFINITY if it did not work. */
static double try_remedy(struct job *job, const struct remedy *remedy)
{
    const struct search *search = &job->tuning.search;
    struct trials *trials = &job->trials;
    double sum = 0, count = 0;
    trials->extra_option = remedy->option;
    while (count < TRIALS_FOR_A_REMEDY && isfinite(sum) && !error_is_set(trials->error) &&
           clock_now_ns() + 2 * tournament_cost_ns(&search->tournament, search->chosen) <=
               trials->started_ns + job->request.budget_ns) {
        struct observation observation = trials_run(trials, &search->tournament, search->chosen, STAGE_ADVISE);
        sum += observation.outcome == OUTCOME_MEASURED ? observation.score : INFINITY;
        count++;
    }
    return count > 0 ? sum / count : NAN;
}

static void search_and_advise(struct job *job, struct error *error)
{
    struct search *search = &job->tuning.search;
    const struct remedy *remedies[MAX_REMEDIES];
    size_t count = remedies_to_try(&job->tuning.workload, is_on_this_host(job), remedies);
    uint64_t budget_ns = job->request.budget_ns,
             remedies_ns = (count * TRIALS_FOR_A_REMEDY + 2) * search->tournament.spent_ns;
    search->space = knobs_space(&job->tuning.workload);
    search->budget_ns = budget_ns - (remedies_ns <= budget_ns / 12 ? remedies_ns : 0);
    search_run(search);
    check_budget(job);
    if (search->confirmation.pairs == 0)
        fail(error, "the start could not be measured again, so nothing is confirmed\n"
                    "  the result's trials say how it failed");
    for (size_t i = 0; i < count; i++) {
        double score = try_remedy(job, remedies[i]);
        if (!error_is_set(error))
            remedies_advise(job->result, &job->tuning, remedies[i], score);
    }
}

/* Judges the chosen settings by all their trials of the confirmation together. */
static void judge_chosen(struct job *job)
{
    const struct tuning *tuning = &job->tuning;
    const struct goal *goal = &tuning->goal;
    const json_t *results = tuning->confirming[tuning->search.chosen], *each;
    size_t i;
    if (!results)
        return;
    json_t *pooled = merge_results(results);
    if (goal->requirements.count) {
        conditions_require(&goal->requirements, pooled);
        put_shared(job->result, FIELD_REQUIREMENTS, get(pooled, FIELD_REQUIREMENTS));
    }
    remedies_advise_sysctls(job->result, tuning, pooled, is_on_this_host(job));
    json_array_foreach(get(json_array_get(results, 0), FIELD_WARNINGS), i, each)
        notes_add(&job->warnings, "%s", json_string_value(each));
    json_array_foreach(get(json_array_get(results, 0), FIELD_ROWS), i, each)
        if (figure_is_thin(&goal->figure, each))
            notes_add(&job->warnings,
                      "raise --budget or --run-time, or choose --goal mean, because a trial had too few samples "
                      "for %s, which is then near its maximum",
                      goal->figure.name.text);
    json_decref(pooled);
}

static void warn_of_large_datagrams(struct job *job)
{
    const struct workload *workload = &job->tuning.workload;
    const json_t *settings = get(job->result, FIELD_SETTINGS);
    if (workload->udp && json_object_get(settings, SETTING_DATAGRAM) &&
        knobs_bytes(workload, settings, SETTING_DATAGRAM) > MIN(knobs_frame_bytes(workload), 9000))
        notes_add(&job->warnings,
                  "tune again on the network where you will use the file, because its large datagrams suit the "
                  "path that was measured, and do harm where frames are lost");
}

static void write_settings_file(struct job *job, struct error *error)
{
    struct error problem = {0};
    struct arena arena = {0};
    const char *heading =
        say(&arena, "%s\n     The command was: %s\n     Give the file to every process, with CYCLONEDDS_URI.",
            tuning_finding(&arena, job->result), get_text(job->result, FIELD_COMMAND));
    if (trials_write_settings(&job->request, job->request.out, get(job->result, FIELD_SETTINGS), heading, &problem))
        put_text(job->result, FIELD_SETTINGS_FILE, job->request.out);
    else if (error_is_set(error))
        error_hint(error, "also, %s", problem.text);
    else
        fail(error, "%s", problem.text);
    arena_free(&arena);
}

static json_t *new_result(const struct request *request)
{
    const struct arguments *arguments = request->arguments;
    json_t *config = json_deep_copy(request->settings->recorded), *result = result_new("tune", config);
    json_put_text(config, options[OPTION_TEST].name, text_of(arguments, OPTION_TEST));
    json_put_text(config, options[OPTION_GOAL].name, request->goal.figure.name.text);
    json_put_count(config, options[OPTION_BUDGET].name, request->budget_ns);
    json_put_text(config, options[OPTION_OUT].name, request->out);
    put_text(config, CONFIG_PRESET, preset_names[PRESET_STOCK]);
    if (is_given(arguments, OPTION_LABEL))
        put_text(result, FIELD_LABEL, text_of(arguments, OPTION_LABEL));
    put(result, FIELD_COMMAND, to_shell_command(to_argv_test(arguments, false)));
    put(result, FIELD_TRIALS, json_array());
    put(result, FIELD_REMEDIES, json_array());
    return result;
}

static void output(struct job *job, struct error *error)
{
    const struct arguments *arguments = job->request.arguments;
    json_t *results = json_pack("[O]", job->result);
    put_count(job->result, FIELD_DURATION_NS, clock_now_ns() - job->trials.started_ns);
    result_finish(job->result, &job->warnings, error);
    console_settle(&job->console);
    result_output_save(results, arguments, error);
    bool prints = file_options_print_tables(arguments) && get(job->result, FIELD_SETTINGS_FILE);
    if (prints)
        tuning_print_tables(stdout, job->result);
    console_warn(&job->console);
    if (prints)
        tuning_print_finding(stdout, job->result);
    result_output_judge(results, arguments, error);
    json_decref(results);
}

static void tune(struct job *job, const char *folder, struct error *error)
{
    struct search *search = &job->tuning.search;
    const struct notes *early_warnings = &job->request.settings->common.warnings;
    for (size_t i = 0; i < early_warnings->count; i++)
        notes_add(&job->warnings, "%s", early_warnings->lines[i]);
    job->console = console_make(is_given(job->request.arguments, OPTION_QUIET), &job->warnings);
    job->result = new_result(&job->request);
    job->pinned = json_object();
    job->trials = (struct trials){&job->request,
                                  &job->tuning,
                                  folder,
                                  &job->console,
                                  error,
                                  get(job->result, FIELD_TRIALS),
                                  .started_ns = clock_now_ns(),
                                  .rows = job->request.rows};
    job->tuning.goal = job->request.goal;
    search->tournament.run = trials_run;
    search->tournament.context = &job->trials;
    search->confirmation = CONFIRMATION_NONE;
    bool has_start = run_pilot(job, error);
    if (has_start)
        search_and_advise(job, error);
    findings_put(job->result, &job->tuning);
    if (has_start) {
        judge_chosen(job);
        warn_of_large_datagrams(job);
        put(job->result, FIELD_COMPLETE, json_boolean(!error_is_set(error)));
        write_settings_file(job, error);
    }
    output(job, error);
}

int command_tune(const struct arguments *arguments, struct error *error)
{
    struct job *job = allocate_scratch(sizeof *job);
    struct tmpdir folder = {""};
    if (tmpdir_make(&folder, NULL, error) && request_read(&job->request, arguments, error))
        tune(job, folder.path, error);
    tmpdir_remove(&folder);
    for (size_t i = 0; i < MAX_CANDIDATES; i++)
        json_decref(job->tuning.confirming[i]);
    json_decref(job->trials.last);
    json_decref(job->result);
    json_decref(job->pinned);
    notes_free(&job->warnings);
    request_free(&job->request);
    free(job);
    return error->exit_code;
}
