#include "cli/commands/tune/request.h"

#include "base/io/output.h"
#include "base/memory.h"
#include "cli/config/file_options.h"
#include "cli/options/command_table.h"
#include "cli/options/to_argv.h"
#include "tune/settings_file.h"

#include <sys/param.h>
#include <unistd.h>

static bool read_goal(struct goal *goal, const struct arguments *arguments, struct error *error)
{
    const char *test = command_name(arguments->test);
    if (figure_parse(text_of(arguments, OPTION_GOAL), &goal->figure, error) && !figure_fits_test(&goal->figure, test))
        refuse(error, "a %s test has no figure %s\n  name another, or change --test", test, goal->figure.name.text);
    if (!error_is_set(error) && goal->figure.kind == FIGURE_MISSES && !is_given(arguments, OPTION_DEADLINE))
        refuse(error, "%s needs a deadline to miss\n  add one, as in --deadline 500us", goal->figure.name.text);
    if (!error_is_set(error))
        return file_options_read_conditions(arguments, OPTION_REQUIRE, test, &goal->requirements, error);
    error_prefix(error, "--goal");
    return false;
}

static bool check_path(const struct settings *settings, struct error *error)
{
    const struct middleware *middleware = &settings->common.middleware;
    const struct transport *transport = settings->common.transport;
    if (middleware->id != MIDDLEWARE_CYCLONE || middleware->subscribers_id != MIDDLEWARE_CYCLONE)
        return refuse(error, "tune searches the settings of Cyclone DDS, and needs it at both ends\n"
                             "  leave out --middleware and --subscriber-middleware");
    if (!(transport->traits & IS_CYCLONE))
        return refuse(error,
                      "tune searches the settings of Cyclone DDS, which %s does not use\n"
                      "  choose another --transport, such as udp",
                      transport->name);
    return settings->placement.kind != PLACED_BY_RANK ||
           refuse(error, "under mpirun or srun every rank would run a search of its own\n"
                         "  start ddsweep by itself, with --hosts");
}

static bool check_out(const struct request *request, struct error *error)
{
    const struct arguments *arguments = request->arguments;
    const json_t *files = request_start(request) ? request_start(request)->files : NULL, *file;
    size_t i;
    if (text_is(request->out, "-"))
        return refuse(error, "--out needs the name of a file");
    json_array_foreach(files, i, file)
        if (output_same_file(request->out, json_string_value(file)))
            return refuse(error, "tune would overwrite %s, a file of --cyclone-config\n  name another with --out",
                          request->out);
    for (enum option_id id = 0; id < OPTION_COUNT; id++) {
        const struct value *value = &arguments->values[id];
        for (i = 0; options[id].type >= TYPE_INPUT_FILE && is_given(arguments, id) && i < MAX(value->count, 1); i++)
            if (output_same_file(request->out, value->count ? value->texts[i] : value->text))
                return refuse(error, "tune would overwrite the file of --%s\n  name another with --out",
                              options[id].name);
    }
    if (!is_given(arguments, OPTION_OUT) && access(request->out, F_OK) == 0 && !settings_file_is_ours(request->out))
        return refuse(error,
                      "%s is there already, and tune did not write it\n"
                      "  name another file with --out; to start from this one, add --cyclone-config %s",
                      request->out, request->out);
    if (output_check(request->out, error))
        return true;
    error_prefix(error, "--out");
    return false;
}

static size_t count_rows(const struct run_config *run)
{
    size_t reliabilities = run->reliability == BOTH_RELIABILITIES ? 2 : 1;
    return run->size_count * reliabilities * run->fan_out_count * MAX(run->rate_count, 1);
}

static bool read_test(struct request *request, struct arguments *test, struct error *error)
{
    static const enum option_id own[] = {OPTION_TEST, OPTION_GOAL, OPTION_BUDGET, OPTION_OUT};
    test->command = test->test;
    for (size_t i = 0; i < COUNT_OF(own); i++)
        test->values[own[i]].given_as = NULL;
    if (!file_options_check_rereadable(test, error))
        return false;
    request->settings = settings_resolve(test, error);
    if (!request->settings || !check_path(request->settings, error))
        return false;
    test->values[OPTION_CYCLONE_CONFIG].given_as = NULL;
    request->test = to_argv_test(test, true);
    if (request->goal.figure.kind == FIGURE_RATE && !is_given(test, OPTION_MSG_RATE))
        command_line_add(&request->test, "--msg-rate=max");
    request->rows = count_rows(&request->settings->run);
    request->has_length =
        is_given(test, OPTION_NUM_ITER) || is_given(test, OPTION_RUN_TIME) || is_given(test, OPTION_MSG_COUNT);
    return true;
}

bool request_read(struct request *request, const struct arguments *arguments, struct error *error)
{
    *request =
        (struct request){arguments, .budget_ns = number_of(arguments, OPTION_BUDGET),
                         .out = is_given(arguments, OPTION_OUT) ? text_of(arguments, OPTION_OUT) : "cyclonedds.xml"};
    struct arguments *test = allocate_scratch(sizeof *test);
    *test = *arguments;
    bool is_sound =
        read_goal(&request->goal, arguments, error) && read_test(request, test, error) && check_out(request, error);
    free(test);
    return is_sound;
}

void request_free(struct request *request)
{
    settings_free(request->settings);
    command_line_free(&request->test);
}
