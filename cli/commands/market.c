/* The market roles: `ddsweep provider`, `consumer` and `hub`. */
#include "cli/commands/commands.h"
#include "cli/output/reporter.h"
#include "publisher/session/record.h"
#include "transport/security/control_security.h"

int command_market_role(struct settings *settings, struct error *error)
{
    const struct arguments *arguments = settings->arguments;
    struct market_options *market = &settings->market;
    struct notes *warnings = &settings->common.warnings;
    json_t *result = result_new("market", json_incref(settings->recorded));
    put_text(result, FIELD_ROLE, command_name(arguments->command));
    record_config(result, &settings->run);
    struct reporter reporter;
    if (reporter_open(&reporter, arguments, result, warnings, market->setup.threads, error) &&
        common_options_apply_tuning(arguments, error)) {
        struct findings findings = {result, warnings, .watcher = &reporter.watcher};
        memcpy(findings.latency_files, reporter.latency_files, sizeof findings.latency_files);
        if (arguments->command == PROVIDER)
            provider_run(&market->setup, &findings, error);
        else if (arguments->command == HUB)
            hub_run(&market->setup, &findings, error);
        else
            consumer_run(&market->setup, &findings, error);
    }
    control_security_report(warnings, error);
    reporter_conclude(&reporter, error);
    json_decref(result);
    return error->exit_code;
}
