#include "results/model/workload.h"

#include "base/text.h"

static const json_t *busiest(const json_t *row, const char *role, const char *market_role)
{
    const json_t *found = NULL, *process;
    size_t i;
    json_array_foreach(get(row, FIELD_PROCESSES), i, process) {
        if (!text_is(get_text(process, FIELD_ROLE), role) && !text_is(get_text(process, FIELD_ROLE), market_role))
            continue;
        if (!found || get_number(process, FIELD_CPU_PERCENT) > get_number(found, FIELD_CPU_PERCENT))
            found = process;
    }
    return found;
}

const json_t *workload_sender(const json_t *row)
{
    return busiest(row, "publisher", "provider");
}

const json_t *workload_busiest_receiver(const json_t *row)
{
    return busiest(row, "subscriber", "consumer");
}
