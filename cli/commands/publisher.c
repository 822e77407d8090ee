/* `ddsweep publisher`: runs the test, and prints and saves whatever came of it. */
#include "cli/commands/commands.h"
#include "cli/output/advice.h"
#include "cli/output/reporter.h"
#include "publisher/latency/sweep.h"
#include "publisher/throughput/throughput.h"

int command_publisher(struct settings *settings, struct error *error)
{
    const struct arguments *arguments = settings->arguments;
    const struct run_config *config = &settings->run;
    struct notes *warnings = &settings->common.warnings;
    if (!common_options_apply_tuning(arguments, error))
        return error->exit_code;
    json_t *result = result_new(command_name(arguments->test), json_incref(settings->recorded));
    /* In a whole test the echoing subscriber writes the latency files, unless round trips are timed. */
    bool times_here = !is_given(arguments, OPTION_WHOLE_TEST) || config->reflects || config->subscribers == 0;
    struct reporter reporter;
    if (reporter_open(&reporter, arguments, result, warnings, times_here ? config->connections : 0, error)) {
        struct findings findings = {result, warnings, reporter.samples, .watcher = &reporter.watcher};
        memcpy(findings.latency_files, reporter.latency_files, sizeof findings.latency_files);
        if (config->throughput)
            throughput_run(config, &findings, error);
        else
            sweep_run(config, &findings, error);
    }
    advice_add(result, arguments);
    reporter_conclude(&reporter, error);
    json_decref(result);
    return error->exit_code;
}
