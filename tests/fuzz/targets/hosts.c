/* The ways of naming hosts: --hosts, Slurm's list of nodes, an address, and HOST:PORT. */
#include "base/os/net.h"
#include "cli/config/placement.h"
#include "tests/fuzz/given.h"

static void check_list(char *text)
{
    struct arguments *arguments = allocate_scratch(sizeof *arguments);
    struct placement *placement = allocate_scratch(sizeof *placement);
    struct error error = {0};
    if (arguments_parse(arguments, LATENCY, (char *[]){"--hosts", text, NULL}, &error) &&
        judged(placement_read(placement, arguments, &error), &error))
        for (size_t i = 0; i < placement->count; i++) /* ssh would take that for an option */
            REQUIRE(placement->hosts[i][0] && placement->hosts[i][0] != '-');
    placement_free(placement);
    free(placement);
    free(arguments);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    char *text = given_text(data, size), host[256];
    union address address, again;
    struct error error = {0};
    uint16_t port;
    check_list(text);
    ranks_first_of(text, host, sizeof host);
    if (address_parse(text, &address))
        REQUIRE(address_parse(address_label(&address).text, &again) && address_compare(&address, &again) == 0);
    if (judged(endpoint_split(text, host, &port, &error), &error))
        REQUIRE(host[0] && port);
    free(text);
    return 0;
}
