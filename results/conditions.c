#include "results/conditions.h"

#include "base/number.h"
#include "results/naming.h"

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
    if (!number_parse_within(value, time ? UNIT_DURATION : UNIT_COUNT, 0, UINT64_MAX, &number, error))
        return false;
    condition->bound = (double)number;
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
    return figure_parse(text_trim(copy.text), &condition->figure, error) &&
           (of_changes ? parse_change : parse_bound)(condition, value, error);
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
        if (!*(text += strcspn(text, ",")))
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
    return json_pack("{ss so ss sb}", "row", row, "condition", json_text(condition->text.text), "found", found, "met",
                     met);
}

void conditions_require(const struct conditions *conditions, json_t *result)
{
    json_t *subjects = naming_subjects(result), *rows = naming_index(subjects, naming_differences(subjects));
    json_t *checks = json_array(), *row;
    for (const struct condition *condition = conditions->each; condition < conditions->each + conditions->count;
         condition++) {
        const struct figure *figure = &condition->figure;
        const char *name;
        size_t before = json_array_size(checks);
        json_object_foreach(rows, name, row) {
            double value = figure_of(figure, row);
            bool thin = figure_is_thin(figure, row);
            if (figure_fits_row(figure, row))
                json_array_append_new(checks, check(name, condition,
                                                    thin ? "too few samples" : figure_label(figure, value).text,
                                                    !thin && condition_holds(condition, value)));
        }
        if (json_array_size(checks) == before)
            json_array_append_new(checks, check("any row", condition, "no such row", false));
    }
    put(result, "requirements", checks);
    json_decref(rows);
    json_decref(subjects);
}
