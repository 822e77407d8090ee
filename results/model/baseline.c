#include "results/model/baseline.h"

#include "base/os/host.h"
#include "results/model/shape.h"

double baseline_median_ns(const json_t *row)
{
    return get_number(get(row, get(row, FIELD_SERVICE_NS) ? FIELD_SERVICE_NS : FIELD_ROUND_TRIP_NS), FIELD_P50);
}

json_t *baseline_find(const json_t *rows, uint64_t size, const char *reliability)
{
    size_t i;
    json_t *row;
    json_array_foreach(rows, i, row)
        if (get_number(row, FIELD_SIZE_BYTES) == (double)size &&
            text_is(get_text(row, FIELD_RELIABILITY), reliability) && baseline_median_ns(row) > 0)
            return row;
    return NULL;
}

static bool check_same_choice(const char *path, const char *option, const char *theirs, const char *ours,
                              struct error *error)
{
    if (!theirs[0] || text_is(theirs, ours))
        return true;
    return refuse(error,
                  "%s was measured with --%s %s, and this run has %s\n"
                  "  measure the baseline alike, or leave --baseline out",
                  path, option, theirs, ours);
}

static bool check_same_flag(const char *path, const char *option, const json_t *theirs, const json_t *ours,
                            struct error *error)
{
    if (json_is_true(theirs) == json_is_true(ours))
        return true;
    return refuse(error, "%s and this run differ in --%s\n  measure the baseline alike, or leave --baseline out", path,
                  option);
}

/* An older result has no such option, and was measured with what is now its default. */
static const char *choice_or(const json_t *config, const struct result_field *option, const char *default_choice)
{
    const char *choice = get_text(config, option);
    return choice[0] ? choice : default_choice;
}

static bool check_alike(const char *path, const json_t *saved, const json_t *config, struct error *error)
{
    if (!text_is(get_text(saved, FIELD_TEST), "latency"))
        return refuse(error, "%s is the result of a %s test\n  give a one-to-one latency result", path,
                      get_text(saved, FIELD_TEST));
    const json_t *saved_config = get(saved, FIELD_CONFIG);
    return check_same_choice(path, "transport", get_text(saved_config, CONFIG_TRANSPORT),
                             get_text(config, CONFIG_TRANSPORT), error) &&
           check_same_choice(path, "wait", get_text(saved_config, CONFIG_WAIT), get_text(config, CONFIG_WAIT), error) &&
           check_same_choice(path, "middleware", choice_or(saved_config, CONFIG_MIDDLEWARE, "cyclone"),
                             choice_or(config, CONFIG_MIDDLEWARE, "cyclone"), error) &&
           check_same_choice(path, "receive", choice_or(saved_config, CONFIG_RECEIVE, "listener"),
                             choice_or(config, CONFIG_RECEIVE, "listener"), error) &&
           check_same_choice(path, "type", choice_or(saved_config, CONFIG_TYPE, "none"),
                             choice_or(config, CONFIG_TYPE, "none"), error) &&
           check_same_flag(path, "touch", get(saved_config, CONFIG_TOUCH), get(config, CONFIG_TOUCH), error) &&
           check_same_flag(path, "zero-copy", get(saved_config, CONFIG_ZERO_COPY), get(config, CONFIG_ZERO_COPY),
                           error);
}

static void collect(json_t *rows, const json_t *candidates)
{
    size_t i;
    json_t *row;
    json_array_foreach(candidates, i, row)
        if (get_number(row, FIELD_SUBSCRIBER_COUNT) == 1 && !json_is_false(get(row, FIELD_COMPLETE)) &&
            !json_is_true(get(row, FIELD_LOADED)))
            json_array_append(rows, row);
}

json_t *baseline_load(const char *path, const json_t *config, struct notes *warnings, struct error *error)
{
    json_t *saved = result_load(path, error), *rows = NULL;
    if (saved && !shape_check(saved, SHAPE_TYPES, error)) {
        error_prefix(error, "%s", path);
    } else if (saved && check_alike(path, saved, config, error)) {
        rows = json_array();
        collect(rows, get(saved, FIELD_ROWS));
        collect(rows, get(saved, FIELD_BASELINE));
        const char *cpu = get_text(get(saved, FIELD_HOST), FIELD_CPU);
        if (cpu[0] && !text_is(cpu, host_cpu_model().text))
            notes_add(warnings,
                      "measure the baseline again here, because the baseline was measured on another kind of CPU "
                      "(%s), so its return leg may not apply",
                      cpu);
    }
    json_decref(saved);
    return rows;
}
