#include "results/model/naming.h"

#include "base/number.h"

#include <inttypes.h>

/* The fields that tell rows apart. The first two are in every name. */
static const struct result_field *const traits[] = {FIELD_SIZE_BYTES,       FIELD_PHASE,         FIELD_RELIABILITY,
                                                    FIELD_SUBSCRIBER_COUNT, FIELD_ECHOER_COOKIE, FIELD_DIRECTION,
                                                    FIELD_OFFERED_RATE};

json_t *naming_subjects(const json_t *result)
{
    json_t *subjects = json_array(), *row;
    size_t i;
    json_array_foreach(get(result, FIELD_ROWS), i, row)
        if (!get(row, FIELD_TRIAL))
            json_array_append(subjects, row);
    json_array_extend(subjects, get(result, FIELD_SEARCHES));
    return subjects;
}

/* By default the last subscriber echoes. That cookie follows from the number of subscribers, so it is no difference. */
static const json_t *trait_of(const json_t *row, const struct result_field *field)
{
    const json_t *value = get(row, field);
    if (field == FIELD_ECHOER_COOKIE && json_equal(value, get(row, FIELD_SUBSCRIBER_COUNT)))
        return json_null();
    return value;
}

static bool differ_in(const json_t *rows, const struct result_field *field)
{
    size_t i;
    const json_t *row, *first = NULL;
    json_array_foreach(rows, i, row) {
        const json_t *value = trait_of(row, field);
        if (!first)
            first = value;
        if (value && !json_equal(first, value))
            return true;
    }
    return false;
}

unsigned naming_differences(const json_t *rows)
{
    unsigned differences = 0;
    for (size_t trait = 0; trait < COUNT_OF(traits); trait++)
        if (differ_in(rows, traits[trait]))
            differences |= 1U << trait;
    return differences;
}

unsigned naming_offered_rate(void)
{
    size_t trait = 0;
    while (traits[trait] != FIELD_OFFERED_RATE)
        trait++;
    return 1U << trait;
}

static struct label describe(const json_t *row, const struct result_field *field)
{
    struct label part;
    uint64_t number = get_count(row, field);
    if (field == FIELD_SIZE_BYTES)
        return size_label(number);
    if (json_is_string(get(row, field)))
        TEXT_COPY(part.text, get_text(row, field));
    else if (field == FIELD_SUBSCRIBER_COUNT)
        TEXT_FORMAT(part.text, "%" PRIu64 " subscriber%s", number, plural(number));
    else if (field == FIELD_ECHOER_COOKIE)
        TEXT_FORMAT(part.text, "echoer %" PRIu64, number);
    else if (json_is_null(get(row, field)))
        TEXT_COPY(part.text, "flat out");
    else
        TEXT_FORMAT(part.text, "%.60s/s", hertz_label(get_number(row, field)).text);
    return part;
}

json_t *naming_index(const json_t *rows, unsigned differences)
{
    json_t *index = json_object(), *uses = json_object(), *row;
    size_t i;
    json_array_foreach(rows, i, row) {
        char name[512] = "";
        for (size_t trait = 0; trait < COUNT_OF(traits); trait++)
            if (get(row, traits[trait]) && (trait < 2 || differences >> trait & 1))
                TEXT_APPEND(name, "%s%s", name[0] ? ", " : "", describe(row, traits[trait]).text);
        if (json_is_true(get(row, FIELD_LOADED)))
            TEXT_APPEND(name, "%swith load", name[0] ? ", " : "");
        if (get(row, FIELD_MAX_SUSTAINED_RATE))
            TEXT_APPEND(name, "%shighest rate", name[0] ? ", " : "");
        json_t *valid = json_text(name);
        TEXT_COPY(name, json_string_value(valid));
        json_decref(valid);
        json_add_count(uses, name, 1);
        if (json_get_count(uses, name) > 1)
            TEXT_APPEND(name, " #%" PRIu64, json_get_count(uses, name));
        json_object_set(index, name, row);
    }
    json_decref(uses);
    return index;
}

struct label naming_end(const json_t *end)
{
    struct label name;
    TEXT_FORMAT(name.text, "%.30s", get(end, FIELD_ROLE) ? get_text(end, FIELD_ROLE) : "subscriber");
    if (get_count(end, FIELD_COOKIE))
        TEXT_APPEND(name.text, " %" PRIu64, get_count(end, FIELD_COOKIE));
    return name;
}
