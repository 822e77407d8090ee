#include "results/model/workload.h"

#include "base/text.h"

#include <math.h>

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

static bool measure_the_same(const json_t *row, const json_t *other)
{
    static const struct result_field *const traits[] = {FIELD_SIZE_BYTES, FIELD_RELIABILITY, FIELD_SUBSCRIBER_COUNT,
                                                        FIELD_DIRECTION, FIELD_OFFERED_RATE};
    for (size_t i = 0; i < COUNT_OF(traits); i++)
        if (get(row, traits[i]) && !json_equal(get(row, traits[i]), get(other, traits[i])))
            return false;
    return true;
}

const json_t *workload_unloaded_twin(const json_t *result, const json_t *row)
{
    size_t i;
    const json_t *twin;
    if (!workload_is_loaded(row))
        return NULL;
    json_array_foreach(get(result, FIELD_ROWS), i, twin)
        if (!workload_is_loaded(twin) && measure_the_same(row, twin))
            return twin;
    return NULL;
}

bool workload_loads_lost_any(const json_t *row)
{
    size_t i;
    const json_t *load;
    json_array_foreach(get(row, FIELD_LOADS), i, load)
        if (get_number(load, FIELD_LOST) > 0)
            return true;
    return false;
}

static double share_achieved(const json_t *load)
{
    return get_number(load, FIELD_ACHIEVED_RATE) / fmax(get_number(load, FIELD_OFFERED_RATE), 1e-9);
}

const json_t *workload_worst_load(const json_t *row)
{
    const json_t *worst = NULL, *load;
    size_t i;
    json_array_foreach(get(row, FIELD_LOADS), i, load)
        if (!worst || share_achieved(load) < share_achieved(worst))
            worst = load;
    return worst;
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

const json_t *workload_busiest_hub(const json_t *row)
{
    return busiest(row, "hub", "hub");
}

const json_t *workload_busiest_receiver(const json_t *row)
{
    return busiest(row, "subscriber", "consumer");
}
