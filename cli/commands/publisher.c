/* `ddsweep publisher`: runs the plan, and prints and saves whatever came of it. */
#include "cli/commands/commands.h"
#include "cli/commands/roles.h"
#include "cli/output/advice.h"
#include "cli/output/reporter.h"
#include "publisher/latency/sweep.h"
#include "publisher/throughput/throughput.h"

int role_publish(const struct run_config *config, struct setup *setup, const struct arguments *arguments,
                 struct error *error)
{
    if (!setup_apply_tuning(arguments, error))
        return error->exit_code;
    json_t *result = result_new(command_name(arguments->test), arguments_to_config(arguments));
    /* In a whole test the latency files are the echoer's, unless it is the round trip that is timed. */
    bool times_here = !is_given(arguments, OPTION_WHOLE_TEST) || config->reflects || config->subscribers == 0;
    struct reporter reporter;
    if (reporter_open(&reporter, arguments, result, &setup->warnings, times_here ? config->connections : 0, error)) {
        struct findings findings = {result, &setup->warnings, reporter.samples, .watcher = &reporter.watcher};
        memcpy(findings.latency_files, reporter.latency_files, sizeof findings.latency_files);
        (config->throughput ? throughput_run : sweep_run)(config, &findings, error);
    }
    advice_add(result, arguments);
    reporter_conclude(&reporter, error);
    json_decref(result);
    return error->exit_code;
}

int command_publisher(struct arguments *arguments, struct error *error)
{
    struct setup setup = {0};
    struct run_config config = {0};
    if (publisher_options_read(&config, &setup, arguments, error))
        role_publish(&config, &setup, arguments, error);
    publisher_options_free(&config);
    setup_free(&setup);
    return error->exit_code;
}
