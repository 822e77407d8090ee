#include "cli/commands/commands.h"

#include "cli/commands/spin/spin.h"
#include "cli/launch/whole_test.h"
#include "transport/security/control_security.h"

#include <stdio.h>

static void say(const char *text)
{
    fprintf(stderr, "ddsweep: %s\n", text);
}

/* Whether the control channel has DDS Security is chosen for the whole process. Afterwards, the role reports the
 * participants that it kept out. */
static int run_role(struct settings *settings, struct error *error)
{
    bool secures_control = is_given(settings->arguments, OPTION_SECURE_CONTROL);
    control_security_choose(secures_control ? &settings->control_credentials : NULL,
                            is_given(settings->arguments, OPTION_QUIET) ? NULL : say);
    if (settings->task == TASK_PUBLISHER)
        command_publisher(settings, error);
    else if (settings->task == TASK_SUBSCRIBER)
        command_subscriber(settings, error);
    else if (settings->task == TASK_STORE)
        command_store(settings, error);
    else
        command_market_role(settings, error);
    control_security_report(NULL, error);
    control_security_choose(NULL, NULL);
    return error->exit_code;
}

static int run_task(struct settings *settings, struct error *error)
{
    switch (settings->task) {
    case TASK_WHOLE_TEST:
        if (settings->run.subscribers == 0) /* the null transport has no other process */
            return command_publisher(settings, error);
        return launch_whole_test(settings, error);
    case TASK_WHOLE_MARKET:
        return launch_whole_market(settings, error);
    case TASK_JITTER:
        return command_jitter(settings, error);
    default:
        return run_role(settings, error);
    }
}

static int resolve_and_run(const struct arguments *parsed, struct error *error)
{
    struct settings *settings = settings_resolve(parsed, error);
    if (!settings)
        return error->exit_code;
    int exit_code = run_task(settings, error);
    settings_free(settings);
    return exit_code;
}

int command_execute(const struct arguments *parsed, struct error *error)
{
    switch (parsed->command) {
    case RUN:
        return command_run(parsed, error);
    case TUNE:
        return command_tune(parsed, error);
    case REPORT:
        return command_report(parsed, error);
    case COMPARE:
        return command_compare(parsed, error);
    case CREDENTIALS:
        return command_credentials(parsed, error);
    case SPIN:
        return command_spin(parsed, error);
    case DOCTOR:
        return command_doctor(parsed, error);
    case INSPECT:
        return command_inspect(parsed, error);
    default:
        if (arguments_first_list(parsed))
            return command_series(parsed, error);
        if ((parsed->command & WHOLE_TESTS) && is_given(parsed, OPTION_REPEAT))
            return command_repeat(parsed, error);
        return resolve_and_run(parsed, error);
    }
}
