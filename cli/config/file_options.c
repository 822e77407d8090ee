#include "cli/config/file_options.h"

#include "base/io/output.h"
#include "cli/options/command_table.h"

#include <sys/stat.h>

void file_options_path(const struct arguments *arguments, enum option_id id, uint32_t number, char path[PATH_MAX])
{
    const char *name = text_of(arguments, id), *ending = strrchr(name, '.');
    bool complete = ending && text_is(ending, ".csv");
    if ((id != OPTION_STATS_FILE && id != OPTION_LATENCY_FILE) || text_is(name, "-") || (complete && number == 1))
        text_format(path, PATH_MAX, "%s", name);
    else
        text_format(path, PATH_MAX, "%.*s%u.csv", (int)(complete ? (size_t)(ending - name) : strlen(name)), name,
                    number);
}

bool file_options_read_conditions(const struct arguments *arguments, enum option_id id, const char *test,
                                  struct conditions *conditions, struct error *error)
{
    const struct value *value = &arguments->values[id];
    bool valid = true;
    conditions->count = 0;
    for (size_t i = 0; valid && i < value->count; i++)
        valid = conditions_parse(conditions, value->texts[i], id == OPTION_FAIL_IF, error);
    if (valid && (!test || conditions_fit_test(conditions, test, error)))
        return true;
    error_prefix(error, "--%s", options[id].name);
    return false;
}

bool file_options_check_rereadable(const struct arguments *arguments, struct error *error)
{
    struct stat status;
    for (enum option_id id = 0; id < OPTION_COUNT; id++) {
        const struct value *files = &arguments->values[id];
        for (size_t i = 0; options[id].type == TYPE_INPUT_FILE && is_given(arguments, id) && i < files->count; i++)
            if (stat(files->texts[i], &status) == 0 && S_ISFIFO(status.st_mode))
                return refuse(error,
                              "--%s: %s is a pipe, and several processes must read it\n  save it to a file first",
                              options[id].name, files->texts[i]);
    }
    return true;
}

bool file_options_print_tables(const struct arguments *arguments)
{
    for (enum option_id id = 0; id < OPTION_COUNT; id++)
        if (options[id].type == TYPE_OUTPUT_FILE && is_given(arguments, id) && text_is(text_of(arguments, id), "-"))
            return false;
    return true;
}

static bool names_same_file(const struct value *value, const char *path)
{
    for (size_t i = 0; i < value->count; i++)
        if (output_same_file(path, value->texts[i]))
            return true;
    return output_same_file(path, value->text);
}

bool file_options_check_outputs(const struct arguments *arguments, struct error *error)
{
    for (enum option_id id = 0; id < OPTION_COUNT; id++) {
        char path[PATH_MAX];
        if (options[id].type != TYPE_OUTPUT_FILE || !text_of(arguments, id) || arguments->writes_elsewhere)
            continue;
        file_options_path(arguments, id, 1, path);
        for (enum option_id other = 0; other < OPTION_COUNT; other++)
            if (other != id && options[other].type >= TYPE_INPUT_FILE && is_given(arguments, other) &&
                names_same_file(&arguments->values[other], text_of(arguments, id)))
                return refuse(error, "--%s would overwrite the file of --%s; name another", options[id].name,
                              options[other].name);
        for (size_t i = 0; i < arguments->operand_count; i++)
            if (output_same_file(path, arguments->operands[i]))
                return refuse(error, "--%s would overwrite %s, which is to be read; name another", options[id].name,
                              path);
        if (!output_check(path, error)) {
            error_prefix(error, "--%s", options[id].name);
            return false;
        }
    }
    const char *test = NULL;
    if (arguments->test & MARKETS)
        test = "market";
    else if (arguments->test != REPORT)
        test = command_name(arguments->test);
    return file_options_read_conditions(arguments, OPTION_REQUIRE, test, &(struct conditions){0}, error);
}
