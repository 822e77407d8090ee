#include "base/memory.h"
#include "base/os/clock.h"
#include "base/os/process.h"
#include "base/os/wake.h"
#include "base/os/watchdog.h"
#include "cli/commands/commands.h"
#include "cli/launch/remote/frames.h"
#include "cli/options/help.h"
#include "cli/options/lookup.h"
#include "cli/options/suggestions.h"
#include "cli/output/standard_output.h"
#include "transport/shm/roudi_supervisor.h"

#include <stdlib.h>

static const struct command *find_command(const char *name, struct error *error)
{
    if (command_find(name))
        return command_find(name);
    if (name[0] == '-')
        refuse(error, "a command must come before %s, as in: ddsweep latency %s ...", name, name);
    else
        suggestions_refuse_command(name, error);
    return NULL;
}

static bool asks_for_version(const char *word)
{
    return names_match(word, "version") || text_is(word, "-V");
}

/* ddsweep overrides options in this way when it starts itself, and that is no news to the user. */
static int execute(struct arguments *arguments, struct error *error)
{
    for (enum option_id id = 0; id < OPTION_COUNT; id++) {
        const struct value *value = &arguments->values[id];
        if (value->replaced_text && !process_parent_is_this_program())
            fprintf(stderr, "ddsweep: --%s is given twice, so '%s' replaces '%s'\n", options[id].name, value->text,
                    value->replaced_text);
    }
    return command_execute(arguments, error);
}

static int run(char **words, struct error *error)
{
    if (asks_for_version(words[0])) {
        help_version(stdout);
        return EXIT_OK;
    }
    bool wants_help = names_match(words[0], "help") || text_is(words[0], "-h");
    if (wants_help && (!words[1] || asks_for_version(words[1]))) {
        if (text_is(words[0], "-h"))
            help_short_overview(stdout);
        else
            help_overview(stdout);
        return EXIT_OK;
    }
    const struct command *command = find_command(words[wants_help], error);
    if (!command)
        return error->exit_code;
    struct arguments *arguments = allocate(sizeof *arguments);
    int exit_code = EXIT_OK;
    if (!arguments_parse(arguments, command->id, words + wants_help + 1, error))
        exit_code = error->exit_code;
    else if (arguments->wants_short_help || text_is(words[0], "-h"))
        help_short_command(stdout, command);
    else if (wants_help || is_given(arguments, OPTION_HELP))
        help_command(stdout, command);
    else
        exit_code = execute(arguments, error);
    free(arguments);
    return exit_code;
}

/* The program that `spin` becomes must find the process as the shell made it. */
static int run_unprepared(char **words)
{
    struct error error = {0};
    int exit_code = run(words, &error);
    if (error_is_set(&error))
        fprintf(stderr, "ddsweep: %s\n", error.text);
    return exit_code;
}

int main(int argc, char **argv)
{
    if (argc < 2) {
        help_overview(stderr);
        return EXIT_USAGE;
    }
    if (argc == 3 && text_is(argv[1], ROUDI_SUPERVISOR_COMMAND))
        return roudi_supervisor_run(argv[2]);
    if (text_is(argv[1], command_name(SPIN)))
        return run_unprepared(argv + 1);
    standard_output_watch();
    wake_init();
    if (argc == 2 && text_is(argv[1], AGENT_COMMAND))
        return agent_run();
    struct error error = {0};
    watchdog_report(&error);
    bool is_proxy = argc > 8 && text_is(argv[1], REMOTE_PROXY_COMMAND);
    int exit_code = is_proxy ? remote_proxy_run(argv + 2, &error) : run(argv + 1, &error);
    watchdog_report(NULL);
    exit_code = standard_output_finish(exit_code, &error);
    if (error_is_set(&error))
        fprintf(stderr, "ddsweep: %s\n", error.text);
    watchdog_arm(10 * SECOND, "waiting for RouDi to answer at exit");
    return exit_code;
}
