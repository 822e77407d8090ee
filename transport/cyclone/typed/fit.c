#include "transport/cyclone/typed/fit.h"

#include "transport/cyclone/internals/serializer.h"
#include "transport/sample.h"

#include <sys/param.h>

/* Padding repeats after this many elements. */
enum { PERIOD = 8 };

/* SIZE_MAX if there is no such sample. */
static size_t size_at(const struct user_type *type, uint32_t count, struct error *error)
{
    dds_topic_descriptor_t descriptor = descriptor_for_cyclone(&type->descriptor, type->name);
    struct filled filled;
    size_t size = 0;
    if (filled_make(&filled, type, count, error))
        size = serializer_measure(&descriptor, type->uses_xcdr2, filled.sample);
    filled_free(&filled);
    return size ? size : SIZE_MAX;
}

bool fit_smallest(const struct user_type *type, struct fit *smallest, struct error *error)
{
    *smallest = (struct fit){1, size_at(type, 1, error), type->growth.most == 1};
    if (smallest->size <= SAMPLE_MAX_SIZE)
        return true;
    if (smallest->size == SIZE_MAX)
        refuse(error, "Cyclone DDS cannot serialize %s", type->name);
    else
        refuse(error, "%s has at least %zu bytes, and a sample at most %d\n  make its arrays shorter", type->name,
               smallest->size, SAMPLE_MAX_SIZE);
    return user_type_blame(type, error);
}

struct bracket {
    const struct user_type *type;
    size_t limit;
    struct fit fitting;
    uint64_t too_many;
};

static bool is_open(const struct bracket *bracket)
{
    return bracket->fitting.count + UINT64_C(1) < bracket->too_many;
}

/* Tries the nearest count that is still in question. Returns whether it fits. */
static bool try_count(struct bracket *bracket, uint64_t count)
{
    if (!is_open(bracket))
        return false;
    count = MIN(MAX(count, bracket->fitting.count + UINT64_C(1)), bracket->too_many - 1);
    size_t size = size_at(bracket->type, (uint32_t)count, &(struct error){0});
    if (size <= bracket->limit)
        bracket->fitting = (struct fit){(uint32_t)count, size};
    else
        bracket->too_many = count;
    return size <= bracket->limit;
}

/* Each try builds a whole sample. So the size's slope gives a first guess, which is then bracketed and bisected. */
struct fit fit_within(const struct user_type *type, struct fit smallest, size_t size)
{
    struct bracket bracket = {type, size, smallest, MIN(type->growth.most, size) + 1};
    try_count(&bracket, 2);
    struct fit early = bracket.fitting;
    if (try_count(&bracket, early.count + PERIOD) && bracket.fitting.size > early.size) {
        uint64_t guess = early.count + (size - early.size) * PERIOD / (bracket.fitting.size - early.size);
        uint64_t step = 1;
        if (try_count(&bracket, guess))
            while (try_count(&bracket, bracket.fitting.count + step))
                step *= 2;
        else
            try_count(&bracket, bracket.too_many - MIN(PERIOD, bracket.too_many));
    }
    while (is_open(&bracket))
        try_count(&bracket, (bracket.fitting.count + bracket.too_many) / 2);
    bracket.fitting.is_largest = bracket.fitting.count == type->growth.most;
    return bracket.fitting;
}
