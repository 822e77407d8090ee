#include "results/tuning/report.h"

#include "results/html/plots/chart.h"
#include "results/page/sections/sections.h"
#include "results/tuning/plain.h"

struct label tuning_figure_label(const struct figure *figure, double value)
{
    struct label label = figure_label(figure, value);
    if (figure_counts_messages(figure) && !isnan(value))
        TEXT_FORMAT(label.text, "%.3g in 1,000", value);
    return label;
}

/* A figure that this version does not know is shown as a plain number. */
static const char *figure_text(struct arena *arena, const char *name, double value)
{
    struct figure known;
    if (!figure_parse(name, &known, &(struct error){0}))
        return number_text(arena, value, 2);
    return say(arena, "%s", tuning_figure_label(&known, value).text);
}

static const char *goal_text(struct arena *arena, const json_t *result, double value)
{
    return figure_text(arena, get_text(result, FIELD_GOAL), value);
}

static const char *factor_text(struct arena *arena, double ratio)
{
    if (!isfinite(ratio))
        return "";
    return say(arena, ratio > 0 && ratio < 0.1 ? "%.2g" : "%.2f", ratio);
}

static const char *start_name(const json_t *result)
{
    return get_text(get(result, FIELD_CONFIG), CONFIG_CYCLONE_CONFIG)[0] ? "your settings" : "stock Cyclone DDS";
}

static const char *change_text(struct arena *arena, const json_t *result)
{
    const char *interval = "";
    if (!isnan(figure(result, FIELD_LOW)))
        interval =
            say(arena, ", and between %s and %s with %.0f %% confidence", factor_text(arena, figure(result, FIELD_LOW)),
                factor_text(arena, figure(result, FIELD_HIGH)), 100 * figure(result, FIELD_CONFIDENCE));
    return say(arena, "%s from %s to %s: %s times that of %s%s, in %s of fresh runs.", get_text(result, FIELD_GOAL),
               goal_text(arena, result, figure(result, FIELD_STOCK)),
               goal_text(arena, result, figure(result, FIELD_BEST)), factor_text(arena, figure(result, FIELD_RATIO)),
               start_name(result), interval, count_text(arena, figure(result, FIELD_PAIRS), "pair"));
}

const char *tuning_finding(struct arena *arena, const json_t *result)
{
    bool has_changes = get_count(result, FIELD_CHOSEN_CANDIDATE) > 0;
    if (json_is_true(get(result, FIELD_IMPROVED)))
        return say(arena, "The tuned settings take %s", change_text(arena, result));
    if (!json_is_true(get(result, FIELD_COMPLETE)))
        return say(arena, "The search ended early, and no gain is confirmed. %s",
                   has_changes ? "These are the best settings so far." : "No setting is changed.");
    if (has_changes)
        return say(arena, "The tuned settings meet the requirements, which %s did not. They take %s",
                   start_name(result), change_text(arena, result));
    if (json_array_size(get(result, FIELD_CANDIDATES)) == 1)
        return say(arena, "There is no gain to be had: none of the settings that are searched bears on this test.");
    if (get_count(result, FIELD_BEST_CANDIDATE) == 0)
        return say(arena, "There is no gain over %s, whose %s is %s: no other candidate had a sound trial in time.",
                   start_name(result), get_text(result, FIELD_GOAL),
                   goal_text(arena, result, figure(result, FIELD_STOCK)));
    return say(arena, "There is no gain beyond the noise%s, so no setting is changed. The best candidate moved %s",
               get(result, FIELD_REQUIREMENTS) ? " that keeps to the requirements" : "", change_text(arena, result));
}

static void add_pair(struct table *table, const char *name, const json_t *pair, const char *stock, const char *best)
{
    table_add_empty_row(table);
    table_put(table, name);
    table_put(table, stock);
    table_put(table, best);
    table_put(table, factor_text(table->arena, figure(pair, FIELD_BEST) / figure(pair, FIELD_STOCK)));
}

static void add_figure(struct table *table, const char *name, const char *figure_name, const json_t *pair)
{
    add_pair(table, name, pair, figure_text(table->arena, figure_name, figure(pair, FIELD_STOCK)),
             figure_text(table->arena, figure_name, figure(pair, FIELD_BEST)));
}

static const char *megabytes_text(struct arena *arena, double bytes)
{
    return isnan(bytes) ? "n/a" : say(arena, "%.1f MB", bytes / 1e6);
}

static const char *packets_text(struct arena *arena, double packets)
{
    return number_text(arena, packets, packets < 10 ? 2 : 1);
}

static void add_cost(struct table *table, const char *name, const json_t *pair,
                     const char *(*text)(struct arena *, double))
{
    add_pair(table, name, pair, text(table->arena, figure(pair, FIELD_STOCK)),
             text(table->arena, figure(pair, FIELD_BEST)));
}

static void write_figures(struct document *document, const json_t *result)
{
    static const struct column columns[] = {{"Figure"},
                                            {"Start", .type = CELL_FORMATTED},
                                            {"Best", .type = CELL_FORMATTED},
                                            {"Ratio", .type = CELL_FORMATTED},
                                            {0}};
    const char *goal = get_text(result, FIELD_GOAL);
    const json_t *rows = get(result, FIELD_ROWS), *costs = get(result, FIELD_COSTS), *entry;
    struct table table = table_new(document->arena, FORM_PAGE, columns);
    size_t i;
    if (!costs)
        return;
    json_array_foreach(rows, i, entry)
        add_figure(&table, say(document->arena, "%s at %s", goal, get_text(entry, FIELD_ROW)), goal, entry);
    json_array_foreach(get(result, FIELD_OTHER_FIGURES), i, entry)
        add_figure(&table, get_text(entry, FIELD_FIGURE), get_text(entry, FIELD_FIGURE), entry);
    add_cost(&table, "CPU for each message", get(costs, FIELD_COST_IN_CPU), time_text);
    add_cost(&table, "packets for each message", get(costs, FIELD_COST_IN_PACKETS), packets_text);
    add_cost(&table, "peak memory", get(costs, FIELD_COST_IN_MEMORY), megabytes_text);
    table_note(&table, "The costs are those of all the processes together. Only the goal is tested against the noise.");
    document_section(document, "Figures and costs");
    document_table(document, &table);
}

static const char *short_name(const char *path)
{
    return strrchr(path, '/') ? strrchr(path, '/') + 1 : path;
}

static void write_chosen(struct document *document, const json_t *result)
{
    static const struct column columns[] = {{"Setting"}, {"Value"}, {"Effect"}, {0}};
    struct table table = table_new(document->arena, FORM_PAGE, columns);
    const char *path, *file = get_text(result, FIELD_SETTINGS_FILE);
    json_t *setting;
    json_object_foreach(get(result, FIELD_SETTINGS), path, setting) {
        table_add_empty_row(&table);
        table_put(&table, document->format == &plain_format ? short_name(path) : path);
        table_put(&table, get_text(setting, FIELD_VALUE));
        table_put(&table, get_text(setting, FIELD_EFFECT));
    }
    if (file[0] && table.row_count)
        table_note(&table,
                   say(document->arena, "To use them, set CYCLONEDDS_URI to the path of %s in every process.", file));
    document_section(document, join(document->arena, "Settings", " in ", file));
    document_table(document, &table);
}

static void write_remedies(struct document *document, const json_t *result)
{
    const json_t *remedies = get(result, FIELD_REMEDIES);
    size_t count = json_array_size(remedies);
    struct cell *items = arena_array(document->arena, count, sizeof *items);
    for (size_t i = 0; i < count; i++)
        items[i].text = get_text(json_array_get(remedies, i), FIELD_TEXT);
    document_section(document, "Beyond the settings");
    if (count)
        document->format->list(document_content(document), items, count);
}

struct tally {
    double trials, measured, log_sum;
    const char *why;
};

static struct tally *tally_trials(struct arena *arena, const json_t *result, size_t count)
{
    struct tally *tallies = arena_array(arena, count, sizeof *tallies);
    const json_t *trial;
    size_t i;
    json_array_foreach(get(result, FIELD_TRIALS), i, trial) {
        if (get_count(trial, FIELD_CANDIDATE) >= count || get(trial, FIELD_EXTRA_OPTION))
            continue;
        struct tally *tally = &tallies[get_count(trial, FIELD_CANDIDATE)];
        tally->trials++;
        if (get(trial, FIELD_WHY))
            tally->why = get_text(trial, FIELD_WHY);
        if (isnan(figure(trial, FIELD_TRIAL_FIGURE)))
            continue;
        tally->measured++;
        tally->log_sum += log(figure(trial, FIELD_TRIAL_FIGURE));
    }
    return tallies;
}

static void write_summary(struct document *document, const json_t *result)
{
    struct arena *arena = document->arena;
    const json_t *trials = get(result, FIELD_TRIALS), *candidate;
    const char *dropped = "", *over = get_text(get(result, FIELD_PATH), FIELD_DESCRIPTION);
    const struct tally *tallies = tally_trials(arena, result, json_array_size(get(result, FIELD_CANDIDATES)));
    size_t i, count = 0, tried = 0;
    json_array_foreach(get(result, FIELD_CANDIDATES), i, candidate) {
        tried += tallies[i].trials > 0;
        count += !text_is(get_text(candidate, FIELD_TRIAL_OUTCOME), "measured");
    }
    if (count)
        dropped = say(arena, " %s failed, hung or lost more, and dropped out.",
                      count_text(arena, (double)count, "candidate"));
    document_section(document, "The search");
    document->format->paragraph(
        document_content(document),
        say(arena, "It ran %s of %s in %s%s%s.%s", count_text(arena, (double)json_array_size(trials), "trial"),
            count_text(arena, (double)tried, "candidate"), time_text(arena, figure(result, FIELD_DURATION_NS)),
            over[0] ? ", on " : "", over, dropped));
}

static void plot_trials(struct document *document, const json_t *result)
{
    struct arena *arena = document->arena;
    const json_t *trials = get(result, FIELD_TRIALS), *trial;
    struct line lines[] = {{"the start", 0}, {"the best candidate", 1}, {"other candidates", 2}};
    struct figure goal;
    size_t i;
    if (!figure_parse(get_text(result, FIELD_GOAL), &goal, &(struct error){0}) ||
        (goal.kind != FIGURE_TIME && goal.kind != FIGURE_RATE))
        return;
    for (i = 0; i < COUNT_OF(lines); i++)
        lines[i].dots = arena_array(arena, 2 * json_array_size(trials), sizeof(struct dot));
    json_array_foreach(trials, i, trial) {
        uint64_t candidate = get_count(trial, FIELD_CANDIDATE);
        double x = figure(trial, FIELD_END_NS), y = figure(trial, FIELD_TRIAL_FIGURE);
        if (!(x > 0 && y > 0) || get(trial, FIELD_EXTRA_OPTION))
            continue;
        struct line *line = &lines[candidate == get_count(result, FIELD_BEST_CANDIDATE) ? 1 : 2];
        if (candidate == 0)
            line = &lines[0];
        const char *tip = say(arena, "%s\ncandidate %zu, %s", goal_text(arena, result, y), (size_t)candidate,
                              get_text(trial, FIELD_STAGE));
        line->dots[line->count++] = (struct dot){x, {y, NAN, NAN}, .spread = EMPTY_RANGE, .tip = tip};
        if (line == &lines[2]) /* a gap, since these have nothing to do with each other */
            line->dots[line->count++] = (struct dot){x, {NAN, NAN, NAN}, .spread = EMPTY_RANGE};
    }
    chart_write(document, &(struct chart){say(arena, "%s in each trial", goal.name.text),
                                          "Only the last stretch, where two take turns, gives the gain.",
                                          "Time since the search began",
                                          QUANTITY_TIME,
                                          goal.kind == FIGURE_RATE ? QUANTITY_RATE : QUANTITY_TIME,
                                          {goal.name.text},
                                          lines,
                                          COUNT_OF(lines)});
    figures_end(document);
}

static const char *changes_text(struct arena *arena, json_t *changes)
{
    enum { MOST_SHOWN = 40 };
    const char *text = "", *path;
    json_t *value;
    size_t count = 0;
    json_object_foreach(changes, path, value)
        if (count++ < MOST_SHOWN)
            text = join(arena, text, ", ", join(arena, short_name(path), " ", json_get_text(changes, path)));
    return text[0] ? text : "none";
}

static void write_candidates(struct document *document, const json_t *result)
{
    static const struct column columns[] = {{"Candidate", .type = CELL_FORMATTED},
                                            {"Trials", .type = CELL_FORMATTED},
                                            {"Goal", .type = CELL_FORMATTED},
                                            {"Outcome"},
                                            {"Changes to the start"},
                                            {0}};
    struct arena *arena = document->arena;
    const json_t *candidates = get(result, FIELD_CANDIDATES), *candidate;
    const struct tally *tallies = tally_trials(arena, result, json_array_size(candidates));
    struct table table = table_new(arena, FORM_PAGE, columns);
    size_t i;
    json_array_foreach(candidates, i, candidate) {
        const struct tally *tally = &tallies[i];
        const char *outcome = get_text(candidate, FIELD_TRIAL_OUTCOME);
        if (tally->trials == 0)
            continue;
        table_add_empty_row(&table);
        table_put(&table, say(arena, "%zu", i));
        table_put(&table, number_text(arena, tally->trials, 0));
        table_put(&table, goal_text(arena, result, exp(tally->log_sum / tally->measured)));
        if (i == get_count(result, FIELD_CHOSEN_CANDIDATE))
            table_put_verdict(&table, "chosen", TONE_GOOD);
        else if (text_is(outcome, "measured"))
            table_put(&table, "");
        else
            table_put_verdict(&table, join(arena, outcome, ": ", tally->why ? tally->why : ""), TONE_BAD);
        table_put(&table, changes_text(arena, get(candidate, FIELD_CHANGES)));
    }
    table.title = "Candidates";
    table_note(&table, "The host drifts, and these means come from different times, so they are only a rough guide.");
    document_table(document, &table);
}

void tuning_print_tables(FILE *out, const json_t *result)
{
    struct arena arena = {0};
    struct document document = {out, &plain_format, &arena};
    write_summary(&document, result);
    write_chosen(&document, result);
    write_figures(&document, result);
    write_remedies(&document, result);
    arena_free(&arena);
}

void tuning_print_finding(FILE *out, const json_t *result)
{
    struct arena arena = {0};
    fputc('\n', out);
    plain_format.paragraph(out, tuning_finding(&arena, result));
    if (get_count(result, FIELD_CHOSEN_CANDIDATE) > 0 && get(result, FIELD_SETTINGS_FILE))
        fprintf(out, "The settings are in %s. Give it to every process, with CYCLONEDDS_URI.\n",
                get_text(result, FIELD_SETTINGS_FILE));
    arena_free(&arena);
}

/* The sections that any page has read the result as one without rows. */
static void write_one(FILE *out, const struct format *format, json_t *result, const char *heading)
{
    struct arena arena = {0};
    json_t *frame = json_copy(result), *frames = json_pack("[o]", frame);
    put(frame, FIELD_ROWS, json_array());
    struct document document = {out, format, &arena, readings_of(&arena, frames)};
    document_section(&document, heading);
    format->paragraph(document_content(&document), tuning_finding(&arena, result));
    write_requirements(&document);
    write_warnings(&document);
    write_chosen(&document, result);
    write_figures(&document, result);
    write_remedies(&document, result);
    write_summary(&document, result);
    if (format == &html_format)
        plot_trials(&document, result);
    write_candidates(&document, result);
    write_paths(&document);
    write_setup(&document);
    write_hosts(&document);
    write_commands(&document);
    json_decref(frames);
    arena_free(&arena);
}

void tuning_write_page(FILE *out, const struct format *format, const json_t *results)
{
    struct arena arena = {0};
    const json_t *first = json_array_get(results, 0);
    const char *started = get_text(first, FIELD_STARTED);
    bool is_alone = json_array_size(results) == 1;
    json_t *result;
    size_t i;
    format->begin(
        out, join(&arena, "Tuning", ": ", is_alone ? get_text(first, FIELD_LABEL) : ""),
        join(&arena, "Measured with ddsweep", ", ", say(&arena, "%.*s", (int)strspn(started, "0123456789-"), started)));
    json_array_foreach(results, i, result)
        write_one(out, format, result, join(&arena, "Finding", ": ", is_alone ? "" : get_text(result, FIELD_LABEL)));
    format->end(out);
    arena_free(&arena);
}
