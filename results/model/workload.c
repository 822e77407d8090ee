#include "results/model/workload.h"

#include "base/text.h"

static json_t *share_of(const json_t *deadline, const struct result_field *field)
{
    struct optional missed = get_optional(deadline, field);
    double due = get_number(deadline, FIELD_DUE);
    return missed.known && due >= 1 ? json_real(100 * missed.value / due) : json_null();
}

void workload_put_shares(json_t *deadline)
{
    if (!json_is_object(deadline))
        return;
    put(deadline, FIELD_MISSED_PERCENT, share_of(deadline, FIELD_MISSED));
    put(deadline, FIELD_MISSED_ONE_WAY_PERCENT, share_of(deadline, FIELD_MISSED_ONE_WAY));
}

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
