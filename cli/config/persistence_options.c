#include "cli/config/persistence_options.h"

#include "base/parts.h"
#include "cli/config/defaults.h"
#include "persistence/store/folder.h"
#include "publisher/throughput/late_joiner.h"

#include <inttypes.h>
#include <sys/param.h>

enum { DEFAULT_FLIGHT = 100000, DEFAULT_FLIGHT_BYTES = 64 << 20 };
#define MAX_FLIGHT_BYTES (UINT64_C(4) << 30)

static bool check_unused(const struct arguments *arguments, struct error *error)
{
    for (enum option_id id = OPTION_STORES; id <= OPTION_LATE_JOIN; id++)
        if (is_given(arguments, id))
            return refuse(error, "--%s has no effect without --persist source or --persist receiver", options[id].name);
    return true;
}

static bool check_stream(const struct run_config *config, const struct arguments *arguments, struct error *error)
{
    const struct {
        bool found;
        const char *what, *cure;
    } clashes[] = {
        {config->subscribers == 0, "--transport null, which has no other process", "choose another"},
        {config->reliability != RELIABLE, "best effort", "use --reliable, on a --transport that can be"},
        {config->flow.skips_when_full, "--when-full would-block, which drops messages", "leave that out"},
        {config->one_end, "--app-type", "use the commands publisher, subscriber and store"},
        {config->reflects, "--reflect-msgs", "leave that out"},
        {config->connections > 1, "several --publishers or --threads", "spread the load with --topics"},
        {config->fan_out_count > 1, "a list of --subscribers", "give one number, or make it an axis of a plan"},
        {config->wrapping.protection || (config->transport->traits & USES_TLS),
         "--secure or TLS, since stores are reached by plain TCP", "measure them apart"},
        {config->wrapping.compression != COMPRESSION_NONE, "--compression-type, since stores get plain samples",
         "measure them apart"},
    };
    for (size_t i = 0; i < COUNT_OF(clashes); i++)
        if (clashes[i].found)
            return refuse(error, "--persist does not go with %s\n  %s", clashes[i].what, clashes[i].cure);
    if (config->persist.sync && config->persist.pacing != ddsweep_SOURCE_PACED)
        return refuse(
            error,
            "--store-sync: a receiver-paced store acknowledges from memory\n  use --persist source, or leave it out");
    return !is_given(arguments, OPTION_STORE_DIR) || arguments->command != PUBLISHER ||
           is_given(arguments, OPTION_WHOLE_TEST) ||
           refuse(error, "--store-dir is each store's own\n  give it to `ddsweep store`");
}

static bool check_sizes(const struct run_config *config, struct error *error)
{
    const ddsweep_Persist *persist = &config->persist;
    uint32_t stores = persist_store_count(persist), pack = config->flow.pack;
    if (stores > MAX_STORES || stores + config->subscribers > MAX_SUBSCRIBERS)
        return refuse(error,
                      "--stores times --topics is %u, and there can be %d stores, and %d with the subscribers\n  lower "
                      "one of them",
                      stores, MAX_STORES, MAX_SUBSCRIBERS);
    if (config->flight_size < pack)
        return refuse(error, "--flight-size %" PRIu64 " has no room for a pack of %u\n  raise it, or lower --pack",
                      config->flight_size, pack);
    return persist->topics * quorum_ring_bytes(config->flight_size, persist->max_size / pack, pack) <=
               MAX_FLIGHT_BYTES ||
           refuse(error, "--flight-size: the publisher would need over %s for so many messages\n  lower it",
                  size_label(MAX_FLIGHT_BYTES).text);
}

static bool check_late_joiner(const struct run_config *config, struct error *error)
{
    if (!config->has_late_joiner)
        return true;
    if (config->subscribers < 2)
        return refuse(
            error, "--late-join needs a subscriber that is there from the start too\n  give --subscribers 2 or more");
    if (config->find_max || config->rate_count > 1 || config->size_count > 1)
        return refuse(error, "--late-join measures one stream\n  give one size and one --msg-rate, and no --find-max");
    return transport_takes_late_joiners(config->transport) ||
           refuse(error,
                  "--late-join: %s cannot take a subscriber into a stream that is under way\n  use --transport udp or "
                  "multicast",
                  config->transport->name);
}

bool persistence_options_read(struct run_config *config, struct arguments *arguments, struct error *error)
{
    if (number_of(arguments, OPTION_PERSIST) == ddsweep_NOT_PERSISTED)
        return check_unused(arguments, error);
    if (!part_require(PART_LMDB, "--persist", error))
        return false;
    uint32_t max_size = run_config_link(config, RELIABLE).max_size, pack = config->flow.pack;
    arguments_default(arguments, OPTION_FLIGHT_SIZE,
                      MAX(MIN(DEFAULT_FLIGHT, DEFAULT_FLIGHT_BYTES / (max_size / pack)), pack));
    config->persist = (ddsweep_Persist){.pacing = (ddsweep_Pacing)number_of(arguments, OPTION_PERSIST),
                                        .sync = is_given(arguments, OPTION_STORE_SYNC),
                                        .group = (uint32_t)number_of(arguments, OPTION_STORES),
                                        .topics = config->stream.topics,
                                        .subscribers = config->subscribers,
                                        .max_size = max_size,
                                        .retention = number_of(arguments, OPTION_STORE_RETENTION)};
    config->flight_size = number_of(arguments, OPTION_FLIGHT_SIZE);
    config->has_late_joiner = is_given(arguments, OPTION_LATE_JOIN);
    config->late_join_ns = number_of(arguments, OPTION_LATE_JOIN);
    config->network.spans_hosts = is_given(arguments, OPTION_TYPED) && !config->network.interface.loopback;
    return check_stream(config, arguments, error) && check_sizes(config, error) && check_late_joiner(config, error);
}

bool persistence_options_check_whole(const struct run_config *config, const struct placement *placement,
                                     const struct arguments *arguments, struct error *error)
{
    /* Where stores run elsewhere, each checks the folder on its own host. */
    if (!config->persist.pacing || placement->kind != PLACED_HERE || !is_given(arguments, OPTION_STORE_DIR))
        return true;
    return store_folder_check(text_of(arguments, OPTION_STORE_DIR), 1, persist_store_count(&config->persist), error);
}
