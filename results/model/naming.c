#include "results/model/naming.h"

#include "base/number.h"

#include <inttypes.h>

/* The first two are always named. */
static const char *const marks[] = {"size_bytes",    "phase",     "reliability", "subscriber_count",
                                    "echoer_cookie", "direction", "offered_rate"};

json_t *naming_subjects(const json_t *result)
{
    json_t *subjects = json_array(), *row;
    size_t i;
    json_array_foreach(get(result, "rows"), i, row)
        if (!get(row, "trial"))
            json_array_append(subjects, row);
    json_array_extend(subjects, get(result, "searches"));
    return subjects;
}

/* The usual echoer goes with the number of subscribers, and tells nothing more. */
static const json_t *mark_of(const json_t *row, size_t mark)
{
    const json_t *value = get(row, marks[mark]);
    return text_is(marks[mark], "echoer_cookie") && json_equal(value, get(row, "subscriber_count")) ? json_null()
                                                                                                    : value;
}

unsigned naming_differences(const json_t *rows)
{
    unsigned differences = 0;
    for (size_t mark = 0, i; mark < COUNT_OF(marks); mark++) {
        const json_t *row, *first = NULL;
        json_array_foreach(rows, i, row) {
            first = first ? first : mark_of(row, mark);
            differences |= (unsigned)(mark_of(row, mark) && !json_equal(first, mark_of(row, mark))) << mark;
        }
    }
    return differences;
}

static struct label describe(const json_t *row, const char *key)
{
    struct label part;
    uint64_t number = get_count(row, key);
    if (text_is(key, "size_bytes"))
        return size_label(number);
    if (json_is_string(get(row, key)))
        TEXT_COPY(part.text, get_text(row, key));
    else if (text_is(key, "subscriber_count"))
        TEXT_FORMAT(part.text, "%" PRIu64 " subscriber%s", number, plural(number));
    else if (text_is(key, "echoer_cookie"))
        TEXT_FORMAT(part.text, "echoer %" PRIu64, number);
    else
        TEXT_FORMAT(part.text, json_is_null(get(row, key)) ? "flat out" : "%" PRIu64 "/s", number);
    return part;
}

json_t *naming_index(const json_t *rows, unsigned differences)
{
    json_t *index = json_object(), *uses = json_object(), *row;
    size_t i;
    json_array_foreach(rows, i, row) {
        char name[512] = "";
        for (size_t mark = 0; mark < COUNT_OF(marks); mark++)
            if (get(row, marks[mark]) && (mark < 2 || differences >> mark & 1))
                TEXT_APPEND(name, "%s%s", name[0] ? ", " : "", describe(row, marks[mark]).text);
        if (get(row, "max_sustained_rate"))
            TEXT_APPEND(name, "%shighest rate", name[0] ? ", " : "");
        json_t *valid = json_text(name);
        TEXT_COPY(name, json_string_value(valid));
        json_decref(valid);
        add_count(uses, name, 1);
        if (get_count(uses, name) > 1)
            TEXT_APPEND(name, " #%" PRIu64, get_count(uses, name));
        json_object_set(index, name, row);
    }
    json_decref(uses);
    return index;
}

struct label naming_end(const json_t *end)
{
    struct label name;
    TEXT_FORMAT(name.text, "%.30s", get(end, "role") ? get_text(end, "role") : "subscriber");
    if (get_count(end, "cookie"))
        TEXT_APPEND(name.text, " %" PRIu64, get_count(end, "cookie"));
    return name;
}
