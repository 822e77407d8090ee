#include "results/model/result.h"

#include "base/io/input.h"
#include "base/io/output.h"
#include "base/os/clock.h"
#include "base/os/host.h"
#include "base/versions.h"
#include "results/model/layout.h"
#include "results/model/losses.h"

#include <ctype.h>
#include <stdlib.h>
#include <unistd.h>

enum { MAX_RESULT_BYTES = 256 << 20, MAX_JSON_VALUES = 8000000, MAX_JSON_DEPTH = 64 };

static json_t *describe_host(void)
{
    json_t *host = json_object();
    put_text(host, FIELD_NAME, host_name().text);
    put_text(host, FIELD_CPU, host_cpu_model().text);
    put_count(host, FIELD_CPU_COUNT, (uint64_t)sysconf(_SC_NPROCESSORS_ONLN));
    put_text(host, FIELD_KERNEL, host_kernel().text);
    put_text(host, FIELD_CLOCK, "CLOCK_MONOTONIC");
    put_text(host, FIELD_CLOCK_SOURCE, host_clock_source().text);
    put_count(host, FIELD_CLOCK_RESOLUTION_NS, clock_resolution_ns());
    put(host, FIELD_LIBRARIES, versions_describe());
    return host;
}

json_t *result_new(const char *test, json_t *config)
{
    char started[32];
    time_t now = time(NULL);
    struct tm utc;
    strftime(started, sizeof started, "%FT%TZ", gmtime_r(&now, &utc));
    return json_pack("{si ss ss sb sn ss so so s{} s[] s[] s[]}", FIELD_FORMAT->key, RESULT_FORMAT, FIELD_TEST->key,
                     test, FIELD_STATUS->key, "failed", FIELD_COMPLETE->key, false, FIELD_ERROR->key,
                     FIELD_STARTED->key, started, FIELD_CONFIG->key, config, FIELD_HOST->key, describe_host(),
                     FIELD_PATH->key, FIELD_WARNINGS->key, FIELD_SUBSCRIBERS->key, FIELD_ROWS->key);
}

static const char *status_after(const struct error *error)
{
    if (!error_is_set(error))
        return "ok";
    return error->exit_code > EXIT_SIGNAL_BASE ? "interrupted" : "failed";
}

void result_set_status(json_t *result, const struct error *error)
{
    bool failed = error_is_set(error);
    put_text(result, FIELD_STATUS, status_after(error));
    put(result, FIELD_COMPLETE, json_boolean(!failed));
    put(result, FIELD_ERROR, failed ? json_text(error->text) : json_null());
}

void result_finish(json_t *result, const struct notes *warnings, const struct error *error)
{
    losses_explain(result);
    result_set_status(result, error);
    for (size_t i = 0; i < warnings->count; i++)
        json_array_append_new(get(result, FIELD_WARNINGS), json_text(warnings->lines[i]));
}

/* Skips a figure with a fraction and its unit, such as "303.5 ms". A whole number may name something, as a cookie does.
 */
static const char *past_figure(const char *text)
{
    static const char digits[] = "0123456789";
    const char *point = text + strspn(text, digits);
    if (point == text || *point != '.' || !isdigit((unsigned char)point[1]))
        return text;
    const char *end = point + 1 + strspn(point + 1, digits);
    return *end == ' ' ? end + 1 + strcspn(end + 1, " ,;") : text;
}

static bool differ_only_in_figures(const char *a, const char *b)
{
    for (a = past_figure(a), b = past_figure(b); *a && *a == *b; b = past_figure(b + 1))
        a = past_figure(a + 1);
    return *a == *b;
}

bool result_has_warning_like(const json_t *result, size_t count, const char *warning)
{
    for (size_t i = 0; warning && i < count; i++) {
        const char *known = json_string_value(json_array_get(get(result, FIELD_WARNINGS), i));
        if (known && differ_only_in_figures(known, warning))
            return true;
    }
    return false;
}

void result_add_warning(json_t *result, json_t *warning)
{
    size_t i;
    const json_t *known;
    json_array_foreach(get(result, FIELD_WARNINGS), i, known)
        if (json_equal(known, warning))
            return;
    json_array_append(get(result, FIELD_WARNINGS), warning);
}

bool result_is_measurement(const json_t *result)
{
    const char *test = get_text(result, FIELD_TEST);
    return text_is(test, "latency") || text_is(test, "throughput") || text_is(test, "market");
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

static bool has_only_objects(const json_t *array)
{
    for (size_t i = 0; i < json_array_size(array); i++)
        if (!json_is_object(json_array_get(array, i)))
            return false;
    return true;
}

/* Runs before the parser, which needs a hundred times the file's size in memory for input such as [{},{},...]. */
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

static const char *cure_for(const json_error_t *problem)
{
    if (json_error_code(problem) == json_error_invalid_utf8)
        return "save it as UTF-8";
    if (strstr(problem->text, "near '/'") || strstr(problem->text, "near '#'"))
        return "JSON has no comments; remove them";
    return "give a whole file, as --json wrote it";
}

static json_t *parse(const char *path, const struct input *input, struct error *error)
{
    json_error_t problem;
    json_t *document = json_loadb(input->text, input->length, JSON_REJECT_DUPLICATES, &problem);
    if (document)
        return document;
    if (!problem.text[0] || json_error_code(&problem) == json_error_out_of_memory)
        fail(error, "there is not enough memory to read %s", path);
    refuse(error, "%s:%d: not valid JSON: %s\n  %s", path, problem.line, problem.text, cure_for(&problem));
    return NULL;
}

json_t *result_read_json(const char *path, struct error *error)
{
    struct input_stream stream;
    bool opened = input_open(&stream, path, error);
    stream.most_bytes = MAX_RESULT_BYTES;
    bool fits = opened && input_rest(&stream, error) && check_extent(path, &stream.held, error);
    json_t *document = fits ? parse(path, &stream.held, error) : NULL;
    input_close(&stream);
    return document;
}

bool result_check(const json_t *result, const char *path, struct error *error)
{
    if (get_number(result, FIELD_FORMAT) > RESULT_FORMAT)
        refuse(error, "%s has result format %g, and this ddsweep reads up to %d\n  use a newer ddsweep", path,
               get_number(result, FIELD_FORMAT), RESULT_FORMAT);
    else if (text_is(get_text(result, FIELD_TEST), "series"))
        refuse(error, "%s is a series of results, and this needs a single one\n  run that variant by itself", path);
    else if (get_number(result, FIELD_FORMAT) < 1 || !json_is_array(get(result, FIELD_ROWS)) ||
             !get_text(result, FIELD_TEST)[0])
        refuse(error, "%s is not a ddsweep result\n  give a file that --json wrote", path);
    else if (!layout_of_result(result))
        refuse(error, "%s is the result of a test '%.40s', which this ddsweep does not have\n  use a newer ddsweep",
               path, get_text(result, FIELD_TEST));
    else if (json_array_size(get(result, FIELD_ROWS)) + json_array_size(get(result, FIELD_SEARCHES)) > MAX_RESULT_ROWS)
        refuse(error, "%s has more than %d rows\n  divide the test", path, MAX_RESULT_ROWS);
    else if (!has_only_objects(get(result, FIELD_ROWS)))
        refuse(error, "%s is damaged: one of its rows is not an object\n  give a file as --json wrote it", path);
    else
        return true;
    return false;
}

json_t *result_load(const char *path, struct error *error)
{
    json_t *result = result_read_json(path, error);
    if (result && result_check(result, path, error))
        return result;
    json_decref(result);
    return NULL;
}
