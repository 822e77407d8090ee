#include "cli/output/advice.h"

#include "base/os/cpu.h"
#include "cli/options/to_argv.h"
#include "results/model/breakdown.h"
#include "transport/transport.h"

#include <ctype.h>

struct change {
    const char *part_name, *remedy;
    const char *transport; /* NULL keeps it */
    bool spin;
    bool plain; /* leaves the user's type out */
};

static bool has_shmem(const struct transport *transport)
{
    if (transport->traits & IS_CYCLONE)
        return transport_check_built(transport_find("shmem"), &(struct error){0});
    return transport->traits & IS_MIDDLEWARE;
}

static struct change choose(const struct result_field *part, const struct transport *transport, const char *floor)
{
    if (part == FIELD_PART_DDSWEEP)
        return (struct change){"The tool's own work", "The path costs less than timing it does"};
    if (part == FIELD_PART_WAKE_UP && (transport->traits & (IS_DDS | IS_CYCLONE)) == IS_DDS)
        return (struct change){"Thread wake-up",
                               "Poll instead of sleeping, with a core for each process; in your own program, preload "
                               "examples/fastdds/poll.c",
                               NULL, true};
    if (part == FIELD_PART_SERIALIZATION)
        return (struct change){"Serialization",
                               "Numbers cost less than strings and structs; plain octets show the gain", .plain = true};
    if (part == FIELD_PART_WAKE_UP)
        return (struct change){"Thread wake-up", "Poll instead of sleeping, with a core for each process", NULL, true};
    if (part == FIELD_PART_MIDDLEWARE && (transport->traits & IS_CYCLONE) && text_is(transport->name, "shmem"))
        return (struct change){"The middleware", "Use iceoryx without DDS", "iceoryx"};
    if (part == FIELD_PART_MIDDLEWARE)
        return (struct change){"The middleware", "Only doing without it, and its guarantees, removes that", floor};
    if (!(transport->traits & SHARES_MEMORY))
        return (struct change){"The kernel's network path", "If the ends can share a host, use shared memory",
                               has_shmem(transport) ? "shmem" : "ring"};
    return (struct change){"The memory path",
                           "That is the hardware's floor; try cores that share a cache (`lscpu -e`)"};
}

static enum middleware_id middleware_of(const struct arguments *arguments)
{
    return (enum middleware_id)number_of(arguments, OPTION_MIDDLEWARE);
}

/* The run's middleware's, or else one that needs none. */
static const struct transport *transport_named(const struct arguments *arguments, const char *name)
{
    const struct transport *chosen = transport_choose(middleware_of(arguments), name, &(struct error){0});
    return chosen ? chosen : transport_find(name);
}

/* Two DDSs have only UDP in common, so on another transport the subscribers use the publisher's. */
static bool is_for_other_dds(const struct arguments *arguments, enum option_id id)
{
    return id == OPTION_SUBSCRIBER_MIDDLEWARE ||
           id == (middleware_of(arguments) == MIDDLEWARE_CYCLONE ? OPTION_FASTDDS_CONFIG : OPTION_CYCLONE_CONFIG);
}

static bool carries_over(const struct arguments *arguments, enum option_id id, const struct transport *transport,
                         bool new_transport)
{
    const struct option *option = &options[id];
    if (option_is_shorthand(option) || !option->help || option->type == TYPE_OUTPUT_FILE || id == OPTION_EXPLAIN ||
        id == OPTION_TEST || id == OPTION_BASELINE || id == OPTION_WAIT || id == OPTION_TRANSPORT)
        return false;
    if (id == OPTION_MIDDLEWARE)
        return transport->traits & IS_MIDDLEWARE;
    if (new_transport && is_for_other_dds(arguments, id))
        return false;
    if (id == OPTION_SECURE)
        return transport->traits & CAN_BE_SECURED;
    if (id >= OPTION_CREDENTIALS && id <= OPTION_CASTORE) /* a whole test's own are gone by then */
        return !new_transport && !is_given(arguments, OPTION_WHOLE_TEST);
    if (id == OPTION_RELIABILITY)
        return transport->traits & CAN_BE_RELIABLE;
    return !new_transport || (id != OPTION_ZERO_COPY && (option->needs & transport->traits) == option->needs);
}

/* One CPU each, where the host has enough. */
static void add_cpus(struct command_line *line, size_t processes)
{
    cpu_set_t allowed = cpu_allowed();
    char list[1024] = "";
    for (size_t cpu = 0, dealt = 0; (size_t)CPU_COUNT(&allowed) >= processes && dealt < processes; cpu++)
        if (CPU_ISSET(cpu, &allowed))
            TEXT_APPEND(list, "%s%zu", dealt++ ? "," : "", cpu);
    if (list[0]) {
        command_line_add(line, "--cpus");
        command_line_add(line, "%s", list);
    }
}

static json_t *command_for(const struct change *change, const struct arguments *arguments, size_t processes)
{
    const struct transport *transport =
        transport_named(arguments, change->transport ? change->transport : text_of(arguments, OPTION_TRANSPORT));
    bool whole = is_given(arguments, OPTION_WHOLE_TEST);
    const char *start[] = {"ddsweep",     whole ? "latency" : "publisher",
                           "--transport", transport->name,
                           "--wait",      change->spin ? "spin" : text_of(arguments, OPTION_WAIT)};
    struct command_line line = {0};
    for (size_t i = 0; i < COUNT_OF(start); i++)
        command_line_add(&line, "%s", start[i]);
    for (enum option_id id = 0; id < OPTION_COUNT; id++)
        if (is_given(arguments, id) && carries_over(arguments, id, transport, change->transport) &&
            !(whole && id == OPTION_DOMAIN_ID) && !(change->plain && id >= OPTION_TYPE && id <= OPTION_GROW))
            to_argv_option(&line, arguments, id);
    if (whole && change->spin && !is_given(arguments, OPTION_CPUS))
        add_cpus(&line, processes);
    return to_shell_command(line);
}

static void describe_answer(char *text, size_t capacity, const struct part_share *part, const struct change *change)
{
    text_format(text, capacity, "%s is the largest part, %.0f %% of the median", change->part_name, 100 * part->shown);
    if (part->rows - part->noisy_rows > 1)
        text_append(text, capacity, " on average");
    if (part->noisy_rows)
        text_append(text, capacity, ", apart from %zu of %zu rows in which noise hides it", part->noisy_rows,
                    part->rows);
    text_append(text, capacity, ". %s", change->remedy);
}

static void describe_doubt(char *text, size_t capacity, const struct part_share *parts, size_t count,
                           const struct transport *transport)
{
    text_format(text, capacity, "Noise hides which part is the largest");
    for (size_t i = 0; i < count; i++) {
        const char *name = choose(parts[i].field, transport, NULL).part_name;
        text_append(text, capacity, "%s %c%s", i ? " or" : ": it could be", tolower(name[0]), name + 1);
    }
    text_append(text, capacity, ". Raise --num-iter, and see what disturbs this host");
}

static bool spin_serves(const struct transport *transport, const struct arguments *arguments)
{
    return number_of(arguments, OPTION_MIDDLEWARE) == MIDDLEWARE_CYCLONE &&
           (transport->traits & (IS_CYCLONE | USES_TCP)) == IS_CYCLONE;
}

void advice_add(json_t *result, const struct arguments *arguments)
{
    const json_t *rows = get(result, FIELD_ROWS), *first = get(json_array_get(rows, 0), FIELD_EXPLAIN);
    if (!first)
        return;
    const struct transport *transport = transport_named(arguments, text_of(arguments, OPTION_TRANSPORT));
    struct part_share parts[LEG_COUNT];
    size_t contenders = breakdown_rank(rows, parts);
    char text[384];
    json_t *command;
    if (contenders == 1) {
        const json_t *last = get(json_array_get(rows, json_array_size(rows) - 1), FIELD_EXPLAIN);
        struct change change =
            choose(parts[0].field, transport, get_text(get(last ? last : first, FIELD_PART_PATH), FIELD_TRANSPORT));
        describe_answer(text, sizeof text, &parts[0], &change);
        if (change.spin && spin_serves(transport, arguments))
            TEXT_APPEND(text, ". `ddsweep spin -- COMMAND` does that for your own program. To measure the gain");
        command = command_for(&change, arguments, json_array_size(get(result, FIELD_SUBSCRIBERS)) + 1);
    } else {
        describe_doubt(text, sizeof text, parts, contenders, transport);
        command = json_string("ddsweep doctor");
    }
    put(result, FIELD_ADVICE,
        json_pack("{ss? ss so}", FIELD_PART->key, contenders == 1 ? parts[0].field->key : NULL, FIELD_TEXT->key, text,
                  FIELD_COMMAND->key, command));
}
