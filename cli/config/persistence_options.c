#include "cli/config/persistence_options.h"

#include "cli/options/to_argv.h"
#include "persistence/store/folder.h"
#include "publisher/throughput/late_joiner.h"

#include <inttypes.h>
#include <sys/param.h>
#include <unistd.h>

enum { USUAL_FLIGHT = 100000, USUAL_FLIGHT_BYTES = 64 << 20 };
#define MOST_FLIGHT_BYTES (UINT64_C(4) << 30)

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
               MOST_FLIGHT_BYTES ||
           refuse(error, "--flight-size: the publisher would need over %s for so many messages\n  lower it",
                  size_label(MOST_FLIGHT_BYTES).text);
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
    return transport_takes_latecomers(config->transport) ||
           refuse(error,
                  "--late-join: %s cannot take a subscriber into a stream that is under way\n  use --transport udp or "
                  "multicast",
                  config->transport->name);
}

bool persistence_options_read(struct run_config *config, struct arguments *arguments, struct error *error)
{
    if (number_of(arguments, OPTION_PERSIST) == ddsweep_NOT_PERSISTED)
        return check_unused(arguments, error);
    uint32_t max_size = run_config_link(config, RELIABLE).max_size, pack = config->flow.pack;
    arguments_default(arguments, OPTION_FLIGHT_SIZE,
                      MAX(MIN(USUAL_FLIGHT, USUAL_FLIGHT_BYTES / (max_size / pack)), pack));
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

static void describe_store(struct command_line *line, const struct run_config *config,
                           const struct arguments *arguments, uint32_t number, const char *parent)
{
    static const enum option_id own[] = {OPTION_PRIORITY, OPTION_LOCK_MEMORY, OPTION_PORT, OPTION_CREDENTIALS};
    const struct value *cpus = &arguments->values[OPTION_CPUS];
    TEXT_FORMAT(line->name.text, "store %u", number);
    line->expendable = true;
    command_line_add(line, "ddsweep");
    command_line_add(line, "store");
    command_line_add(line, "--store-id=%u", number);
    if (parent[0])
        command_line_add(line, "--store-dir=%s", parent);
    command_line_add(line, "--timeout=%" PRIu64 "ns", config->timeout_ns);
    command_line_add(line, "--quiet");
    if (cpus->count)
        command_line_add(line, "--cpus=%" PRIu64, cpus->numbers[(config->subscribers + number) % cpus->count]);
    for (size_t i = 0; i < COUNT_OF(own); i++)
        if (is_given(arguments, own[i]))
            to_argv_option(line, arguments, own[i]);
}

/* Through ssh a role starts in a temporary folder, so a relative path is completed here. On one host a temporary folder
 * is the launcher's, so that it has gone when the test ends, even if a store was killed. Elsewhere `parent` stays
 * empty, and each store makes its own. */
static bool choose_parent(const struct placement *placement, const struct arguments *arguments,
                          struct tmpdir *temporary, char parent[PATH_MAX], struct error *error)
{
    const char *stated = text_of(arguments, OPTION_STORE_DIR);
    if (stated && stated[0] != '/' && placement->kind == PLACED_BY_SSH) {
        if (!getcwd(parent, PATH_MAX))
            return refuse(error, "--store-dir: the current folder has no name\n  give the whole path");
        text_append(parent, PATH_MAX, "/%s", stated);
    } else if (stated) {
        text_format(parent, PATH_MAX, "%s", stated);
    } else if (placement->kind == PLACED_HERE && store_folder_make_temporary(temporary, error)) {
        text_format(parent, PATH_MAX, "%s", temporary->path);
    }
    return !error_is_set(error);
}

int persistence_options_launch(const struct run_config *config, const struct placement *placement,
                               const struct setup *setup, const struct arguments *arguments, struct command_line *lines,
                               struct error *error)
{
    struct tmpdir temporary = {""};
    char parent[PATH_MAX] = "";
    size_t count = config->subscribers + 1;
    if (!choose_parent(placement, arguments, &temporary, parent, error)) {
        while (count > 0)
            command_line_free(&lines[--count]);
        return error->exit_code;
    }
    for (uint32_t number = 1; number <= persist_store_count(&config->persist); number++, count++) {
        describe_store(&lines[count], config, arguments, number, parent);
        placement_add_network(placement, setup, arguments, &lines[count], count, PUBLISHER_COOKIE);
    }
    int exit_code = placement_launch(placement, setup, arguments, lines, count, error);
    tmpdir_remove(&temporary);
    return exit_code;
}
