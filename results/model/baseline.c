#include "results/model/baseline.h"

#include "base/os/host.h"
#include "results/model/shape.h"

double baseline_median_ns(const json_t *row)
{
    return get_number(get(row, get(row, "service_ns") ? "service_ns" : "round_trip_ns"), "p50");
}

json_t *baseline_find(const json_t *rows, uint64_t size, const char *reliability)
{
    size_t i;
    json_t *row;
    json_array_foreach(rows, i, row)
        if (get_number(row, "size_bytes") == (double)size && text_is(get_text(row, "reliability"), reliability) &&
            baseline_median_ns(row) > 0)
            return row;
    return NULL;
}

static bool check_alike(const char *path, const json_t *saved, const json_t *config, struct error *error)
{
    static const char *const options[] = {"transport", "wait"};
    if (!text_is(get_text(saved, "test"), "latency"))
        return refuse(error, "%s is the result of a %s test\n  give a one-to-one latency result", path,
                      get_text(saved, "test"));
    for (size_t i = 0; i < COUNT_OF(options); i++) {
        const char *theirs = get_text(get(saved, "config"), options[i]), *ours = get_text(config, options[i]);
        if (theirs[0] && !text_is(theirs, ours))
            return refuse(error,
                          "%s was measured with --%s %s, and this run has %s\n"
                          "  measure the baseline alike, or leave --baseline out",
                          path, options[i], theirs, ours);
    }
    static const char *const flags[] = {"touch", "zero_copy"};
    for (size_t i = 0; i < COUNT_OF(flags); i++)
        if (json_is_true(get(get(saved, "config"), flags[i])) != json_is_true(get(config, flags[i])))
            return refuse(error,
                          "%s and this run differ in --%s\n  measure the baseline alike, or leave --baseline out", path,
                          i ? "zero-copy" : "touch");
    return true;
}

static void collect(json_t *rows, const json_t *candidates)
{
    size_t i;
    json_t *row;
    json_array_foreach(candidates, i, row)
        if (get_number(row, "subscriber_count") == 1 && !json_is_false(get(row, "complete")))
            json_array_append(rows, row);
}

json_t *baseline_load(const char *path, const json_t *config, struct notes *warnings, struct error *error)
{
    json_t *saved = result_load(path, error), *rows = NULL;
    if (saved && !shape_check(saved, SHAPE_TYPES, error)) {
        error_prefix(error, "%s", path);
    } else if (saved && check_alike(path, saved, config, error)) {
        rows = json_array();
        collect(rows, get(saved, "rows"));
        collect(rows, get(saved, "baseline"));
        const char *cpu = get_text(get(saved, "host"), "cpu");
        if (cpu[0] && !text_is(cpu, host_cpu_model().text))
            notes_add(warnings,
                      "the baseline was measured on another kind of CPU (%s), so its return leg may not apply", cpu);
    }
    json_decref(saved);
    return rows;
}
