#include "cli/commands/tune/trials.h"

#include "base/io/output.h"
#include "base/os/clock.h"
#include "base/rate.h"
#include "cli/launch/child.h"
#include "results/tuning/report.h"
#include "tune/settings_file.h"

#include <inttypes.h>
#include <math.h>
#include <sys/param.h>
#include <sys/stat.h>

/* A configuration may hold a private key. */
static void keep_as_private(FILE *file, const struct user_config *start)
{
    struct stat own, source;
    for (size_t i = 0; start && i < json_array_size(start->files); i++)
        if (fstat(fileno(file), &own) == 0 && S_ISREG(own.st_mode) &&
            stat(json_string_value(json_array_get(start->files, i)), &source) == 0)
            fchmod(fileno(file), own.st_mode & (source.st_mode | S_IRWXU) & 0777);
}

bool trials_write_settings(const struct request *request, const char *path, const json_t *changes, const char *heading,
                           struct error *error)
{
    struct output output;
    if (!output_open(&output, path, error))
        return false;
    char *text =
        settings_file_text(request_start(request), request->settings->common.network.domain_id, changes, heading);
    keep_as_private(output.file, request_start(request));
    fputs(text, output.file);
    free(text);
    return output_commit(&output, error);
}

/* Of one row: long enough for a few messages at the lowest rate, which may be a load's. `pilot` may be NULL. */
static double shortest_ns(const struct run_config *run, const json_t *pilot)
{
    double length_ns = run->rate ? 5e9 / rate_in_hertz(run->rate) : 0;
    size_t row_index, load_index;
    const json_t *row, *load;
    json_array_foreach(get(pilot, FIELD_ROWS), row_index, row)
        json_array_foreach(get(row, FIELD_LOADS), load_index, load)
            if (get_number(load, FIELD_OFFERED_RATE) > 0)
                length_ns = fmax(length_ns, 6e9 / get_number(load, FIELD_OFFERED_RATE));
    for (size_t i = 0; i < run->rate_count; i++)
        if (run->rates[i])
            length_ns = fmax(length_ns, 5e9 / rate_in_hertz(run->rates[i]));
    return fmax(length_ns, 20e6);
}

/* Two runs differ more than two halves of one, so a larger budget buys more trials as well as longer ones. A trial is
 * longer where starting it takes long, as over ssh, or where the goal is a percentile that needs more samples. */
void trials_choose_length(struct trials *trials, uint64_t pilot_ns)
{
    const struct request *request = trials->request;
    if (pilot_ns)
        trials->rows = json_array_size(get(trials->last, FIELD_ROWS));
    double rows = (double)trials->rows, budget_ns = (double)request->budget_ns;
    double usual_ns = 0.04 * sqrt(budget_ns * 1e9), longest_ns = fmax(usual_ns, budget_ns / 80), trial_ns = usual_ns;
    uint64_t fewest = UINT64_MAX;
    size_t i;
    const json_t *row;
    json_array_foreach(get(trials->last, FIELD_ROWS), i, row) {
        trial_ns = fmax(trial_ns, (double)pilot_ns - usual_ns);
        if (figure_is_thin(&request->goal.figure, row))
            trial_ns = longest_ns;
        fewest = MIN(fewest, get_count(row, FIELD_SENT));
    }
    trials->length_ns =
        (uint64_t)fmax(fmin(trial_ns, longest_ns) / rows, shortest_ns(&request->settings->run, trials->last));
    trials->warmup = pilot_ns ? MIN(MAX(fewest / 10, 2), 1000) : 2;
}

static struct command_line command_for(const struct trials *trials, const char *settings_path)
{
    const struct request *request = trials->request;
    struct command_line line = {0};
    for (size_t i = 0; i < request->test.count; i++)
        command_line_add(&line, "%s", request->test.words[i]);
    command_line_add(&line, "--cyclone-config=%s", settings_path);
    if (trials->extra_option)
        command_line_add(&line, "%s", trials->extra_option);
    if (request->has_length)
        return line;
    command_line_add(&line, "--run-time=%" PRIu64 "ns", trials->length_ns);
    if (request->arguments->test == LATENCY && !is_given(request->arguments, OPTION_WARMUP))
        command_line_add(&line, "--warmup=%" PRIu64, trials->warmup);
    return line;
}

/* A candidate that takes several times as long as the start is of no use, and must not eat the budget. */
static uint64_t limit_ns(const struct trials *trials, size_t candidate)
{
    uint64_t budget_ns = trials->request->budget_ns;
    if (candidate == START && !trials->extra_option)
        return budget_ns + MAX(trials->request->settings->run.timeout_ns, 10 * SECOND);
    return 3 * MAX(trials->slowest_start_ns, trials->length_ns * trials->rows) + MAX(budget_ns / 12, 2 * SECOND);
}

static void draw(void *context)
{
    const struct trials *trials = context;
    double fraction = (double)(clock_now_ns() - trials->started_ns) / (double)trials->request->budget_ns;
    console_progress(trials->console, fmin(fraction, 1), trials->activity);
}

static void announce(struct trials *trials, const struct tournament *tournament, enum stage stage)
{
    static const char *const doings[] = {"measuring the start", "racing likely settings",
                                         "varying the best",    "pruning the best",
                                         "confirming",          "trying what is no setting"};
    const struct figure *goal = &trials->request->goal.figure;
    const struct candidate *best = &tournament->candidates[trials->tuning->search.best];
    TEXT_COPY(trials->activity, doings[stage]);
    if (best->measured)
        TEXT_APPEND(trials->activity, ", %s %s", goal->name.text,
                    tuning_figure_label(goal, score_to_figure(goal, best->last_score)).text);
    char text[256];
    TEXT_FORMAT(text, "%.0f s of %s: %s", (double)(clock_now_ns() - trials->started_ns) / 1e9,
                duration_label(trials->request->budget_ns).text, trials->activity);
    if (!trials->console->terminal && (stage != trials->stage || tournament->trials == 0))
        console_say(trials->console, text);
    trials->stage = stage;
}

static const char *needs_of(const struct figure *figure)
{
    if (figure->distribution == FIELD_SERVICE_NS)
        return ", which needs paced messages, as with --rate";
    if (figure->distribution == FIELD_STABLE_NS)
        return ", which needs --persist";
    if (figure->distribution == FIELD_MEASURED_ONE_WAY_NS || figure->field == FIELD_MISSED_ONE_WAY)
        return ", which needs all ends on one host's clock";
    return "";
}

static struct observation observe(struct trials *trials, bool overran, json_t *entry)
{
    const struct goal *goal = &trials->request->goal;
    if (error_is_set(trials->error))
        return (struct observation){OUTCOME_INTERRUPTED};
    if (!text_is(get_text(trials->last, FIELD_STATUS), "ok")) {
        put_text(entry, FIELD_WHY, overran ? "it ran past its time limit" : get_text(trials->last, FIELD_ERROR));
        return (struct observation){overran ? OUTCOME_HUNG : OUTCOME_FAILED};
    }
    struct observation observation = goal_observe(goal, trials->last);
    if (isnan(observation.score)) {
        put(entry, FIELD_WHY,
            json_sprintf("the test gave no figure %s%s", goal->figure.name.text, needs_of(&goal->figure)));
        return (struct observation){OUTCOME_FAILED};
    }
    put(entry, FIELD_TRIAL_FIGURE, json_real(score_to_figure(&goal->figure, observation.score)));
    return observation;
}

static void remember(struct trials *trials, size_t candidate, enum stage stage, uint64_t took_ns)
{
    json_t **confirming = &trials->tuning->confirming[candidate];
    if (candidate == START)
        trials->slowest_start_ns = MAX(trials->slowest_start_ns, took_ns);
    if (stage != STAGE_CONFIRM)
        return;
    if (!*confirming)
        *confirming = json_array();
    json_array_append(*confirming, trials->last);
}

struct observation trials_run(void *context, const struct tournament *tournament, size_t candidate, enum stage stage)
{
    struct trials *trials = context;
    uint64_t start_ns = clock_now_ns(), deadline_ns = start_ns + limit_ns(trials, candidate);
    char path[PATH_MAX];
    TEXT_FORMAT(path, "%s/cyclonedds.xml", trials->folder);
    announce(trials, tournament, stage);
    json_t *changes = knobs_settings(&trials->tuning->workload, tournament->candidates[candidate].choice);
    bool is_written = trials_write_settings(trials->request, path, changes, NULL, trials->error);
    json_decref(changes);
    if (!is_written)
        return (struct observation){OUTCOME_INTERRUPTED};
    struct command_line line = command_for(trials, path);
    json_decref(trials->last);
    trials->last = child_run_until(&line, deadline_ns, draw, trials, trials->error);
    command_line_free(&line);

    json_t *entry =
        json_pack("{ss sI}", FIELD_STAGE->key, stage_names[stage], FIELD_CANDIDATE->key, (json_int_t)candidate);
    struct observation observation = observe(trials, clock_now_ns() >= deadline_ns, entry);
    observation.took_ns = clock_now_ns() - start_ns;
    put_text(entry, FIELD_TRIAL_OUTCOME, outcome_names[observation.outcome]);
    put_count(entry, FIELD_END_NS, clock_now_ns() - trials->started_ns);
    if (trials->extra_option)
        put_text(entry, FIELD_EXTRA_OPTION, trials->extra_option);
    json_array_append_new(trials->log, entry);
    if (observation.outcome == OUTCOME_MEASURED)
        remember(trials, candidate, stage, observation.took_ns);
    return observation;
}
