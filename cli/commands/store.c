/* `ddsweep store`: keeps a publisher's stream, and prints a closing line. */
#include "persistence/store/store.h"
#include "base/os/clock.h"
#include "base/os/cpu.h"
#include "cli/commands/commands.h"
#include "cli/config/common_options.h"

#include <inttypes.h>

int command_store(struct arguments *arguments, struct error *error)
{
    const struct value *peers = &arguments->values[OPTION_PEER], *cpus = &arguments->values[OPTION_CPUS];
    if (!arguments_check_rules(arguments, &(struct option_rule){OPTION_CREDENTIALS, OPTION_SECURE_CONTROL, true}, 1,
                               error))
        return error->exit_code;
    arguments_default(arguments, OPTION_TIMEOUT, 30 * SECOND);
    struct store_setup setup = {.network = {.domain_id = (uint32_t)number_of(arguments, OPTION_DOMAIN_ID),
                                            .port = (uint16_t)number_of(arguments, OPTION_PORT)},
                                .number = (uint32_t)number_of(arguments, OPTION_STORE_ID),
                                .parent = text_of(arguments, OPTION_STORE_DIR),
                                .timeout_ns = number_of(arguments, OPTION_TIMEOUT)};
    if (!network_choose(&setup.network, text_of(arguments, OPTION_NIC), peers->texts, peers->count, false, error) ||
        !cpu_check(cpus->numbers, cpus->count, error) || !setup_apply_tuning(arguments, error))
        return error->exit_code;
    char where[128];
    network_describe(&setup.network, setup.network.family, where, sizeof where);
    if (!is_given(arguments, OPTION_QUIET))
        fprintf(stderr, "ddsweep: store %u is looking for the publisher on %s\n", setup.number, where);
    uint64_t messages = 0;
    if (store_run(&setup, &messages, error) || messages)
        printf("Store %u took %" PRIu64 " timed messages.\n", setup.number, messages);
    return error->exit_code;
}
