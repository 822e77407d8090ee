#include "cli/output/advice.h"
#include "base/memory.h"
#include "results/model/field.h"
#include "tests/check.h"

#include <string.h>

/* For a result in which the wake-up is by far the largest part. */
static bool names_spin(char *transport)
{
    json_t *result = json_loads("{\"rows\": [{\"round_trip_ns\": {\"p50\": 100}, \"explain\": {"
                                "\"path\": {\"ns\": 10, \"noise_ns\": 1, \"transport\": \"raw-udp\"},"
                                "\"wake_up\": {\"ns\": 90, \"noise_ns\": 1}}}]}",
                                0, NULL);
    struct arguments *arguments = allocate(sizeof *arguments);
    CHECK(arguments_parse(arguments, LATENCY, (char *const[]){"--transport", transport, NULL}, &(struct error){0}));
    advice_add(result, arguments);
    const json_t *advice = get(result, FIELD_ADVICE);
    CHECK_CONTAINS(get_text(advice, FIELD_COMMAND), "--wait spin");
    bool names = strstr(get_text(advice, FIELD_TEXT), "`ddsweep spin -- COMMAND`");
    free(arguments);
    json_decref(result);
    return names;
}

TEST(the_advice_names_spin_only_where_that_polls)
{
    CHECK(names_spin("udp") && names_spin("shmem"));
    CHECK(!names_spin("tcp") && !names_spin("raw-udp"));
}
