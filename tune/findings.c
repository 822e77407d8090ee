#include "tune/findings.h"

#include "results/model/naming.h"

#include <math.h>

const char *const stage_names[] = {"pilot", "seeds", "refine", "prune", "confirm", "advise"};
const char *const outcome_names[] = {"measured", "failed", "hung", "lost more", "interrupted"};

static void describe_effect(char *text, size_t capacity, const struct tuning *tuning, size_t knob)
{
    const struct search *search = &tuning->search;
    const struct figure *figure = &tuning->goal.figure;
    struct effect effect = search->effects[knob];
    uint8_t level = search->tournament.candidates[search->chosen].choice.levels[knob];
    text_format(text, capacity, "%s ", knobs_purpose(&tuning->workload, knob, level));
    if (effect.kind == EFFECT_UNTESTED)
        text_append(text, capacity, "The search ended before it could tell what this alone is worth.");
    else if (effect.kind == EFFECT_REQUIREMENTS)
        text_append(text, capacity, "Without it, the requirements were missed.");
    else if (effect.kind == EFFECT_DROPPED)
        text_append(text, capacity, "Without it, a trial failed, hung or lost more.");
    else if (effect.kind == EFFECT_JOINT)
        text_append(text, capacity, "Taking it out showed no clear effect, but taking out all such settings did harm.");
    else
        text_append(text, capacity, "Without it, %s was %.2f times as high during the search%s.", figure->name.text,
                    score_to_ratio(figure, effect.harm), effect.is_within_noise ? ", which may be noise" : "");
}

json_t *findings_settings(const struct tuning *tuning)
{
    const struct search *search = &tuning->search;
    json_t *settings = knobs_settings(&tuning->workload, search->tournament.candidates[search->chosen].choice),
           *setting;
    const char *path, *first_path = NULL;
    size_t last_knob = MAX_KNOBS;
    json_object_foreach(settings, path, setting) {
        char effect[320];
        size_t knob = json_get_count(setting, "knob");
        if (first_path && knob == last_knob) {
            TEXT_FORMAT(effect, "It goes with %s.", strrchr(first_path, '/') + 1);
        } else {
            describe_effect(effect, sizeof effect, tuning, knob);
            first_path = path;
        }
        last_knob = knob;
        json_object_del(setting, "knob");
        put_text(setting, FIELD_EFFECT, effect);
    }
    json_object_foreach((json_t *)tuning->workload.pinned, path, setting) {
        settings_put(settings, path, CHOSEN_BY_USER, "%s", get_text(setting, FIELD_VALUE));
        put_text(json_object_get(settings, path), FIELD_EFFECT, "An option of the test set it for every trial.");
    }
    return settings;
}

static json_t *number_or_null(double value)
{
    return isfinite(value) ? json_real(fmin(value, 1e18)) : json_null();
}

static json_t *both(double stock, double best)
{
    return json_pack("{so so}", FIELD_STOCK->key, number_or_null(stock), FIELD_BEST->key, number_or_null(best));
}

/* The mean over the trials, of one row or with SIZE_MAX of all. */
static double mean_figure(const struct figure *figure, const json_t *results, size_t only_row)
{
    double sum = 0, count = 0;
    size_t i, j;
    const json_t *result, *row;
    json_array_foreach(results, i, result) {
        json_array_foreach(get(result, FIELD_ROWS), j, row) {
            if (only_row != SIZE_MAX && j != only_row)
                continue;
            sum += score_of_row(figure, row);
            count++;
        }
    }
    return count > 0 ? score_to_figure(figure, sum / count) : NAN;
}

static void put_rows(json_t *result, const struct figure *goal, const json_t *stock, const json_t *best)
{
    const json_t *rows = get(json_array_get(stock, 0), FIELD_ROWS);
    json_t *named = naming_index(rows, naming_differences(rows)), *row;
    const char *name;
    size_t i = 0;
    json_object_foreach(named, name, row) {
        json_t *entry = both(mean_figure(goal, stock, i), mean_figure(goal, best, i));
        put_text(entry, FIELD_ROW, name);
        json_array_append_new(get(result, FIELD_ROWS), entry);
        i++;
    }
    json_decref(named);
}

static void put_other_figures(json_t *result, const struct figure *goal, const json_t *stock, const json_t *best)
{
    static const char *const names[] = {"p50", "mean", "p99", "rate", "lost"};
    put(result, FIELD_OTHER_FIGURES, json_array());
    for (size_t i = 0; i < COUNT_OF(names); i++) {
        struct figure figure;
        figure_parse(names[i], &figure, &(struct error){0});
        if (text_is(names[i], goal->name.text) ||
            !figure_fits_test(&figure, get_text(json_array_get(stock, 0), FIELD_TEST)))
            continue;
        json_t *entry = both(mean_figure(&figure, stock, SIZE_MAX), mean_figure(&figure, best, SIZE_MAX));
        put_text(entry, FIELD_FIGURE, names[i]);
        json_array_append_new(get(result, FIELD_OTHER_FIGURES), entry);
    }
}

/* Of all the processes together. NAN where the results lack it. */
struct costs {
    double cpu_ns, packets, resident_bytes;
};

/* Each host's count is in the entry of one of its processes, and takes in the warm-up. */
static double packets_for_each_message(const json_t *row)
{
    if (!get(get(row, FIELD_DROPS), FIELD_PACKETS_SENT))
        return NAN;
    double packets = get_number(get(row, FIELD_DROPS), FIELD_PACKETS_SENT);
    size_t i;
    const json_t *subscriber;
    json_array_foreach(get(row, FIELD_SUBSCRIBERS), i, subscriber)
        packets += get_number(get(subscriber, FIELD_DROPS), FIELD_PACKETS_SENT);
    return packets / (get_number(row, FIELD_SENT) + get_number(row, FIELD_WARMUP_SENT));
}

static struct costs costs_of(const json_t *results)
{
    struct costs sum = {0};
    double count = 0;
    size_t i, j;
    const json_t *result, *row;
    json_array_foreach(results, i, result) {
        json_array_foreach(get(result, FIELD_ROWS), j, row) {
            sum.cpu_ns += row_sum_of_processes(row, FIELD_CPU_NS_PER_MESSAGE);
            sum.resident_bytes += row_sum_of_processes(row, FIELD_MAX_RSS_BYTES);
            sum.packets += packets_for_each_message(row);
            count++;
        }
    }
    return (struct costs){sum.cpu_ns / count, sum.packets / count, sum.resident_bytes / count};
}

static void put_costs(json_t *result, const json_t *stock, const json_t *best)
{
    struct costs before = costs_of(stock), after = costs_of(best);
    json_t *costs = json_object();
    put(costs, FIELD_COST_IN_CPU, both(before.cpu_ns, after.cpu_ns));
    put(costs, FIELD_COST_IN_PACKETS, both(before.packets, after.packets));
    put(costs, FIELD_COST_IN_MEMORY, both(before.resident_bytes, after.resident_bytes));
    put(result, FIELD_COSTS, costs);
}

static void put_candidates(json_t *result, const struct tuning *tuning)
{
    const struct tournament *tournament = &tuning->search.tournament;
    put(result, FIELD_CANDIDATES, json_array());
    for (size_t i = 0; i < tournament->count; i++) {
        json_t *settings = knobs_settings(&tuning->workload, tournament->candidates[i].choice),
               *changes = json_object();
        json_t *setting;
        const char *path;
        json_object_foreach(settings, path, setting)
            json_put_text(changes, path, settings_value(settings, path));
        json_array_append_new(get(result, FIELD_CANDIDATES),
                              json_pack("{so ss}", FIELD_CHANGES->key, changes, FIELD_TRIAL_OUTCOME->key,
                                        outcome_names[tournament->candidates[i].fate]));
        json_decref(settings);
    }
}

void findings_put(json_t *result, const struct tuning *tuning)
{
    const struct search *search = &tuning->search;
    const struct confirmation *confirmation = &search->confirmation;
    const struct figure *goal = &tuning->goal.figure;
    double shift = confirmation->score - confirmation->start_score;
    double one_end = score_to_ratio(goal, shift - confirmation->margin);
    double other_end = score_to_ratio(goal, shift + confirmation->margin);
    put_text(result, FIELD_GOAL, goal->name.text);
    put(result, FIELD_STOCK, number_or_null(score_to_figure(goal, confirmation->start_score)));
    put(result, FIELD_BEST, number_or_null(score_to_figure(goal, confirmation->score)));
    put(result, FIELD_RATIO, number_or_null(score_to_ratio(goal, shift)));
    put(result, FIELD_LOW, number_or_null(fmin(one_end, other_end)));
    put(result, FIELD_HIGH, number_or_null(fmax(one_end, other_end)));
    put(result, FIELD_CONFIDENCE, json_real(1 - CONFIRMATION_RISK));
    put_count(result, FIELD_PAIRS, confirmation->pairs);
    put(result, FIELD_IMPROVED, json_boolean(search->improved));
    put_count(result, FIELD_BEST_CANDIDATE, confirmation->candidate);
    put_count(result, FIELD_CHOSEN_CANDIDATE, search->chosen);
    put(result, FIELD_SETTINGS, findings_settings(tuning));
    put_candidates(result, tuning);
    if (confirmation->pairs == 0)
        return;
    const json_t *stock = tuning->confirming[START], *best = tuning->confirming[confirmation->candidate];
    put_rows(result, goal, stock, best);
    put_other_figures(result, goal, stock, best);
    put_costs(result, stock, best);
}
