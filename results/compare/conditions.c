#include "results/compare/conditions.h"

#include "base/number.h"
#include "base/rate.h"
#include "results/model/naming.h"

#include <ctype.h>
#include <math.h>

static bool parse_change(struct condition *condition, const char *value, struct error *error)
{
    uint64_t parts_per_million;
    if (condition->figure.kind == FIGURE_COUNT)
        return refuse(error, "a count has no ratio; bound it with --require");
    bool signed_value = *value == '+' || *value == '-';
    if (condition->below == condition->above || !strchr(value, '%') ||
        !number_parse(value + signed_value, UNIT_PERCENT, &parts_per_million))
        return refuse(error, "give a change in percent, as in p99>+10%% or rate<-5%%");
    condition->bound = (double)parts_per_million / (*value == '-' ? -1e6 : 1e6);
    /* "rate<5%" would hold for every fall, and for small rises too. */
    return (condition->above ? condition->bound >= 0 : condition->bound <= 0) ||
           refuse(error, "the sign points the other way; write >+ for a rise and <- for a fall");
}

static bool parse_bound(struct condition *condition, const char *value, struct error *error)
{
    uint64_t number;
    bool time = condition->figure.kind == FIGURE_TIME;
    if (time && value[0] && isdigit((unsigned char)value[strlen(value) - 1]))
        return refuse(error, "give the time a unit, as in %sus", value);
    enum unit unit = time ? UNIT_DURATION : UNIT_COUNT;
    if (condition->figure.kind == FIGURE_PERCENT)
        unit = UNIT_PERCENT;
    else if (condition->figure.kind == FIGURE_RATE)
        unit = UNIT_RATE;
    if (!number_parse_within(value, unit, 0, UINT64_MAX, &number, error))
        return false;
    condition->bound = unit == UNIT_PERCENT ? (double)number / 10000 : (double)number;
    if (unit == UNIT_RATE)
        condition->bound = rate_in_hertz(number);
    return true;
}

static bool parse_condition(struct condition *condition, bool of_changes, struct error *error)
{
    struct label copy = condition->text;
    char *sign = strpbrk(copy.text, "<>=");
    if (!sign)
        return refuse(error, "give a figure, one of < <= = >= >, and a value; in a shell, put them in quotes");
    condition->below = sign[0] == '<';
    condition->above = sign[0] == '>';
    condition->equal = sign[0] == '=' || sign[1] == '=';
    const char *value = text_trim(sign + 1 + (sign[1] == '='));
    *sign = '\0';
    if (!figure_parse(text_trim(copy.text), &condition->figure, error))
        return false;
    if (of_changes)
        return parse_change(condition, value, error);
    return parse_bound(condition, value, error);
}

bool conditions_parse(struct conditions *conditions, const char *text, bool of_changes, struct error *error)
{
    for (;; text++) {
        if (conditions->count == MAX_CONDITIONS)
            return refuse(error, "give at most %d conditions", MAX_CONDITIONS);
        struct condition *condition = &conditions->each[conditions->count++];
        struct label item;
        if (strcspn(text, ",") >= sizeof item.text)
            return refuse(error, "'%.24s...' is too long for one condition; part them with commas", text);
        TEXT_FORMAT(item.text, "%.*s", (int)strcspn(text, ","), text);
        TEXT_COPY(condition->text.text, text_trim(item.text));
        if (!parse_condition(condition, of_changes, error)) {
            error_prefix(error, "'%s'", condition->text.text);
            return false;
        }
        text += strcspn(text, ",");
        if (!*text)
            return true;
    }
}

bool conditions_fit_test(const struct conditions *conditions, const char *test, struct error *error)
{
    for (size_t i = 0; i < conditions->count; i++)
        if (!figure_fits_test(&conditions->each[i].figure, test))
            return refuse(error, "a %s test has no figure %s; leave it out", test,
                          conditions->each[i].figure.name.text);
    return true;
}

static json_t *check(const char *row, const struct condition *condition, const char *found, bool met)
{
    return json_pack("{ss so ss sb}", FIELD_ROW->key, row, FIELD_CONDITION->key, json_text(condition->text.text),
                     FIELD_FOUND->key, found, FIELD_MET->key, met);
}

/* Halving a round trip halves a stall on one leg too, so a derived tail can be a fraction of the true one. */
static bool fails_as_measured(const struct condition *condition, const json_t *row, const char *name, json_t *check)
{
    struct figure measured;
    if (!figure_measured_twin(&condition->figure, &measured))
        return false;
    double value = figure_of(&measured, row);
    if (isnan(value) || condition_holds(condition, value))
        return false;
    char text[1024];
    TEXT_FORMAT(text,
                "require %s to bound the measured time, because %s holds for the derived time only: at %s it is %s, "
                "and the same run measured %s",
                measured.name.text, condition->text.text, name, get_text(check, FIELD_FOUND),
                figure_label(&measured, value).text);
    put_text(check, FIELD_WARNING, text);
    return true;
}

static void require(const struct condition *condition, json_t *rows, json_t *result)
{
    const struct figure *figure = &condition->figure;
    json_t *checks = get(result, FIELD_REQUIREMENTS), *row;
    size_t before = json_array_size(checks);
    const char *name;
    bool warned = false;
    json_object_foreach(rows, name, row) {
        if (!figure_fits_row(figure, row))
            continue;
        double value = figure_of(figure, row);
        bool thin = figure_is_thin(figure, row), met = !thin && condition_holds(condition, value);
        json_t *made = check(name, condition, thin ? "too few samples" : figure_label(figure, value).text, met);
        if (met && !warned && fails_as_measured(condition, row, name, made)) {
            result_add_warning(result, get(made, FIELD_WARNING));
            warned = true;
        }
        json_array_append_new(checks, made);
    }
    if (json_array_size(checks) == before)
        json_array_append_new(checks, check("any row", condition, "no such row", false));
}

void conditions_require(const struct conditions *conditions, json_t *result)
{
    json_t *subjects = naming_subjects(result), *rows = naming_index(subjects, naming_differences(subjects));
    put(result, FIELD_REQUIREMENTS, json_array());
    for (size_t i = 0; i < conditions->count; i++)
        require(&conditions->each[i], rows, result);
    json_decref(rows);
    json_decref(subjects);
}

struct check_counts checks_count(const json_t *checks)
{
    struct check_counts counts = {json_array_size(checks)};
    for (size_t i = 0; i < counts.total; i++) {
        const json_t *met = get(json_array_get(checks, i), FIELD_MET);
        counts.passed += json_is_true(met);
        counts.failed += json_is_false(met);
    }
    counts.inconclusive = counts.total - counts.passed - counts.failed;
    return counts;
}
