/* `ddsweep store`: keeps a publisher's stream, and prints a closing line. */
#include "persistence/store/store.h"
#include "cli/commands/commands.h"

#include <inttypes.h>

int command_store(const struct settings *settings, struct error *error)
{
    const struct arguments *arguments = settings->arguments;
    const struct store_setup *store = &settings->store;
    if (!common_options_apply_tuning(arguments, error))
        return error->exit_code;
    char where[128];
    network_describe(&store->network, store->network.family, where, sizeof where);
    if (!is_given(arguments, OPTION_QUIET))
        fprintf(stderr, "ddsweep: store %u is looking for the publisher on %s\n", store->number, where);
    uint64_t messages = 0;
    if (store_run(store, &messages, error) || messages)
        printf("Store %u took %" PRIu64 " timed messages.\n", store->number, messages);
    return error->exit_code;
}
