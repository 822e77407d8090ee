#include "cli/advice.h"

#include "base/cpu.h"
#include "cli/retype.h"
#include "results/breakdown.h"
#include "transport/transport.h"

struct change {
    const char *part_name, *remedy;
    const char *transport; /* NULL keeps it */
    bool spin;
};

static struct change choose(const char *part, const struct transport *transport, const char *floor)
{
    if (text_is(part, "wake_up"))
        return (struct change){"Thread wake-up", "Poll instead of sleeping, with a core for each process", NULL, true};
    if (text_is(part, "middleware") && text_is(transport->name, "shmem"))
        return (struct change){"The middleware", "Use iceoryx without DDS", "iceoryx"};
    if (text_is(part, "middleware"))
        return (struct change){"The middleware", "Only doing without it, and its guarantees, removes that", floor};
    if (!(transport->traits & SHARES_MEMORY))
        return (struct change){"The kernel's network path", "If the ends can share a host, use shared memory",
                               transport->traits & USES_DDS ? "shmem" : "ring"};
    return (struct change){"The memory path",
                           "That is the hardware's floor; try cores that share a cache (`lscpu -e`)"};
}

static bool carries_over(const struct arguments *arguments, enum option_id id, const struct transport *transport,
                         bool new_transport)
{
    const struct option *option = &options[id];
    if (option_is_shorthand(option) || !option->help || option->type == TYPE_OUTPUT_FILE || id == OPTION_EXPLAIN ||
        id == OPTION_TEST || id == OPTION_BASELINE || id == OPTION_WAIT || id == OPTION_TRANSPORT)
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
        transport_find(change->transport ? change->transport : text_of(arguments, OPTION_TRANSPORT));
    bool whole = is_given(arguments, OPTION_WHOLE_TEST);
    const char *start[] = {"ddsweep",     whole ? "latency" : "publisher",
                           "--transport", transport->name,
                           "--wait",      change->spin ? "spin" : text_of(arguments, OPTION_WAIT)};
    struct command_line line = {0};
    for (size_t i = 0; i < COUNT_OF(start); i++)
        command_line_add(&line, "%s", start[i]);
    for (enum option_id id = 0; id < OPTION_COUNT; id++)
        if (is_given(arguments, id) && carries_over(arguments, id, transport, change->transport) &&
            !(whole && id == OPTION_DOMAIN_ID))
            retype_option(&line, arguments, id);
    if (whole && change->spin && !is_given(arguments, OPTION_CPUS))
        add_cpus(&line, processes);
    return retype_for_shell(line);
}

void advice_add(json_t *result, const struct arguments *arguments)
{
    const json_t *rows = get(result, "rows"), *first = get(json_array_get(rows, 0), "explain");
    if (!first)
        return;
    double share;
    const char *part = breakdown_largest_part(rows, &share);
    char text[256] = "No part stands out from the noise. See what disturbs this host";
    json_t *command;
    if (part) {
        const json_t *last = get(json_array_get(rows, json_array_size(rows) - 1), "explain");
        struct change change = choose(part, transport_find(text_of(arguments, OPTION_TRANSPORT)),
                                      get_text(get(last ? last : first, "path"), "transport"));
        TEXT_FORMAT(text, "%s is the largest part, %.0f %% of the median. %s", change.part_name, 100 * share,
                    change.remedy);
        command = command_for(&change, arguments, json_array_size(get(result, "subscribers")) + 1);
    } else {
        command = json_string("ddsweep doctor");
    }
    put(result, "advice", json_pack("{ss? ss so}", "part", part, "text", text, "command", command));
}
