/* `ddsweep doctor` and `ddsweep jitter`: how fit this host is for measuring. */
#include "base/os/clock.h"
#include "base/os/cpu.h"
#include "cli/commands/commands.h"
#include "cli/config/file_options.h"
#include "host/doctor.h"
#include "host/jitter.h"
#include "results/text/host_text.h"

static int finish(json_t *result, void (*print)(FILE *, const json_t *), const struct arguments *arguments,
                  struct error *error)
{
    const char *path = text_of(arguments, OPTION_JSON);
    result_finish(result, &(struct notes){0}, error);
    if (file_options_print_tables(arguments))
        print(stdout, result);
    if (path)
        result_save(result, path, error);
    json_decref(result);
    return error->exit_code;
}

int command_doctor(const struct arguments *arguments, struct error *error)
{
    const struct value *cpus = &arguments->values[OPTION_CPUS], *peers = &arguments->values[OPTION_PEER];
    struct network_config network = {0};
    if (!file_options_check_outputs(arguments, error) || !cpu_confine(cpus->numbers, cpus->count, error) ||
        !network_choose(&network, text_of(arguments, OPTION_NIC), peers->texts, peers->count, false, error))
        return error->exit_code;
    json_t *result = result_new("doctor", arguments_to_config(arguments));
    struct examined_host host = {
        .root = "", .cpus = cpu_allowed(), .network = &network, .findings = get(result, FIELD_ROWS)};
    doctor_examine_cpus(&host);
    doctor_examine_paths(&host);
    return finish(result, host_text_doctor, arguments, error);
}

int command_jitter(const struct settings *settings, struct error *error)
{
    const struct arguments *arguments = settings->arguments;
    const struct value *cpus = &arguments->values[OPTION_CPUS];
    if (!common_options_apply_tuning(arguments, error))
        return error->exit_code;
    json_t *result = result_new("jitter", json_incref(settings->recorded));
    put(get(result, FIELD_HOST), FIELD_CLOCK_COST_NS, json_real(clock_cost_ns()));
    for (size_t i = 0; i < cpus->count && !error_is_set(error); i++)
        jitter_measure(cpus->numbers[i], number_of(arguments, OPTION_RUN_TIME), get(result, FIELD_ROWS), error);
    return finish(result, host_text_jitter, arguments, error);
}
