#include "results/model/result.h"

#include "base/io/input.h"
#include "base/io/output.h"
#include "base/os/clock.h"
#include "base/os/host.h"
#include "base/versions.h"
#include "results/model/losses.h"

#include <stdlib.h>
#include <unistd.h>

enum { MAX_RESULT_BYTES = 256 << 20, MAX_JSON_VALUES = 8000000, MAX_JSON_DEPTH = 64, MAX_ROWS = 50000 };

static json_t *describe_host(void)
{
    json_t *host = json_object();
    put_text(host, "name", host_name().text);
    put_text(host, "cpu", host_cpu_model().text);
    put_count(host, "cpu_count", (uint64_t)sysconf(_SC_NPROCESSORS_ONLN));
    put_text(host, "kernel", host_kernel().text);
    put_text(host, "clock", "CLOCK_MONOTONIC");
    put_text(host, "clock_source", host_clock_source().text);
    put_count(host, "clock_resolution_ns", clock_resolution_ns());
    put(host, "libraries", versions_describe());
    return host;
}

json_t *result_new(const char *test, json_t *config)
{
    char started[32];
    time_t now = time(NULL);
    struct tm utc;
    strftime(started, sizeof started, "%FT%TZ", gmtime_r(&now, &utc));
    return json_pack("{si ss ss sb sn ss so so s{} s[] s[] s[]}", "format", RESULT_FORMAT, "test", test, "status",
                     "failed", "complete", false, "error", "started", started, "config", config, "host",
                     describe_host(), "path", "warnings", "subscribers", "rows");
}

void result_finish(json_t *result, const struct notes *warnings, const struct error *error)
{
    bool failed = error_is_set(error);
    losses_explain(result);
    put_text(result, "status", !failed ? "ok" : error->exit_code > EXIT_SIGNAL_BASE ? "interrupted" : "failed");
    put(result, "complete", json_boolean(!failed));
    put(result, "error", failed ? json_text(error->text) : json_null());
    for (size_t i = 0; i < warnings->count; i++)
        json_array_append_new(get(result, "warnings"), json_text(warnings->lines[i]));
}

void result_add_warning(json_t *result, json_t *warning)
{
    size_t i;
    const json_t *known;
    json_array_foreach(get(result, "warnings"), i, known)
        if (json_equal(known, warning))
            return;
    json_array_append(get(result, "warnings"), warning);
}

bool result_save(const json_t *result, const char *path, struct error *error)
{
    struct output output;
    if (!output_open(&output, path, error))
        return false;
    json_dumpf(result, output.file, JSON_INDENT(2) | JSON_REAL_PRECISION(15));
    fputc('\n', output.file);
    return output_commit(&output, error);
}

static bool is_known_test(const char *test)
{
    static const char *const tests[] = {"latency", "throughput", "market", "doctor", "jitter"};
    for (size_t i = 0; i < COUNT_OF(tests); i++)
        if (text_is(test, tests[i]))
            return true;
    return false;
}

static bool has_only_objects(const json_t *array)
{
    for (size_t i = 0; i < json_array_size(array); i++)
        if (!json_is_object(json_array_get(array, i)))
            return false;
    return true;
}

/* Ahead of the parser, which would take a hundred times the file's size for the likes of [{},{},...]. */
static bool check_extent(const char *path, const struct input *input, struct error *error)
{
    size_t values = 0, depth = 0;
    bool in_string = false;
    for (size_t i = 0; i < input->length; i++) {
        char c = input->text[i];
        in_string ^= c == '"';
        i += in_string && c == '\\';
        if (in_string)
            continue;
        depth += c == '[' || c == '{';
        depth -= depth && (c == ']' || c == '}');
        values += c == '[' || c == '{' || c == ',';
        if (depth > MAX_JSON_DEPTH)
            return refuse(error, "%s is nested more than %d deep\n  give a file that --json wrote", path,
                          MAX_JSON_DEPTH);
    }
    return values <= MAX_JSON_VALUES ||
           refuse(error, "%s has more than %d values\n  divide the test, or repeat it less", path, MAX_JSON_VALUES);
}

static json_t *parse(const char *path, const struct input *input, struct error *error)
{
    json_error_t problem;
    json_t *document = json_loadb(input->text, input->length, JSON_REJECT_DUPLICATES, &problem);
    if (document)
        return document;
    if (!problem.text[0] || json_error_code(&problem) == json_error_out_of_memory)
        fail(error, "there is not enough memory to read %s", path);
    refuse(error, "%s:%d: not valid JSON: %s\n  %s", path, problem.line, problem.text,
           json_error_code(&problem) == json_error_invalid_utf8 ? "save it as UTF-8"
           : strstr(problem.text, "near '/'") || strstr(problem.text, "near '#'")
               ? "JSON has no comments; remove them"
               : "give a whole file, as --json wrote it");
    return NULL;
}

static json_t *read_json(const char *path, struct error *error)
{
    struct input_stream stream;
    bool opened = input_open(&stream, path, error);
    stream.most_bytes = MAX_RESULT_BYTES;
    bool fits = opened && input_rest(&stream, error) && check_extent(path, &stream.held, error);
    json_t *document = fits ? parse(path, &stream.held, error) : NULL;
    input_close(&stream);
    return document;
}

json_t *result_load(const char *path, struct error *error)
{
    json_t *result = read_json(path, error);
    if (!result)
        return NULL;
    if (get_number(result, "format") > RESULT_FORMAT)
        refuse(error, "%s has result format %g, and this ddsweep reads up to %d\n  use a newer ddsweep", path,
               get_number(result, "format"), RESULT_FORMAT);
    else if (get_number(result, "format") < 1 || !json_is_array(get(result, "rows")) || !get_text(result, "test")[0])
        refuse(error, "%s is not a ddsweep result\n  give a file that --json wrote", path);
    else if (!is_known_test(get_text(result, "test")))
        refuse(error, "%s is the result of a test '%.40s', which this ddsweep does not have\n  use a newer ddsweep",
               path, get_text(result, "test"));
    else if (json_array_size(get(result, "rows")) + json_array_size(get(result, "searches")) > MAX_ROWS)
        refuse(error, "%s has more than %d rows\n  divide the test", path, MAX_ROWS);
    else if (!has_only_objects(get(result, "rows")))
        refuse(error, "%s is damaged: one of its rows is not an object\n  give a file as --json wrote it", path);
    else
        return result;
    json_decref(result);
    return NULL;
}
