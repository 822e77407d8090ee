#include "results/table/figures.h"

#include "base/number.h"
#include "results/stats/distribution.h"

double signed_figure(const json_t *object, const struct result_field *field)
{
    double value = get_number(object, field);
    if (!json_is_number(get(object, field)) || fabs(value) > 1e18)
        return NAN;
    return fabs(value) < 1e-6 ? 0 : value;
}

double figure(const json_t *object, const struct result_field *field)
{
    double value = signed_figure(object, field);
    return value < 0 ? NAN : value;
}

const char *number_text(struct arena *arena, double value, int decimals)
{
    if (!isfinite(value))
        return "n/a";
    struct label plain;
    TEXT_FORMAT(plain.text, "%.*f", decimals, value);
    size_t sign = plain.text[0] == '-', whole = strcspn(plain.text, ".");
    char *text = arena_array(arena, 2 * strlen(plain.text), 1), *to = text;
    for (size_t i = 0; plain.text[i]; i++) {
        if (i > sign && i < whole && (whole - i) % 3 == 0)
            *to++ = ',';
        *to++ = plain.text[i];
    }
    return text;
}

int rate_decimals(double hertz)
{
    int decimals = 0;
    while (decimals < 3 && fabs(remainder(hertz * pow(10, decimals), 1)) > 1e-6)
        decimals++;
    return decimals;
}

const char *count_text(struct arena *arena, double count, const char *noun)
{
    return say(arena, "%s %s%s", number_text(arena, count, 0), noun, count == 1 ? "" : "s");
}

const char *size_text(struct arena *arena, double bytes)
{
    if (isnan(bytes))
        return "n/a";
    /* Sizes are told apart by their text, so none may be rounded. */
    struct label label = size_label((uint64_t)bytes);
    return strchr(label.text, '.') ? say(arena, "%.0f B", bytes) : say(arena, "%s", label.text);
}

const char *time_text(struct arena *arena, double ns)
{
    static const char *const units[] = {"ns", "µs", "ms", "s"};
    if (!isfinite(ns))
        return "n/a";
    size_t unit = 0;
    for (; fabs(ns) >= 999.5 && unit + 1 < COUNT_OF(units); unit++)
        ns /= 1000;
    int decimals = 2;
    if (unit == 0 || fabs(ns) >= 99.95)
        decimals = 0;
    else if (fabs(ns) >= 9.995)
        decimals = 1;
    return say(arena, "%s %s", number_text(arena, ns, decimals), units[unit]);
}

const char *percentile_text(struct arena *arena, const json_t *distribution, const struct result_field *field)
{
    const char *text = time_text(arena, figure(distribution, field));
    return distribution_is_thin(distribution, field) ? say(arena, "%s" THIN_MARK, text) : text;
}

struct range repetition_range(const json_t *row, const struct result_field *distribution,
                              const struct result_field *field)
{
    struct range range = EMPTY_RANGE;
    size_t i;
    const json_t *repetition;
    json_array_foreach(get(row, FIELD_REPETITIONS), i, repetition)
        range_include(&range, figure(distribution ? get(repetition, distribution) : repetition, field));
    return range;
}

bool repetition_is_thin(const json_t *row, const struct result_field *distribution, const struct result_field *field)
{
    size_t i;
    const json_t *repetition;
    json_array_foreach(get(row, FIELD_REPETITIONS), i, repetition)
        if (distribution_is_thin(get(repetition, distribution), field))
            return true;
    return false;
}
