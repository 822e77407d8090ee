#include "base/number.h"

#include "base/os/clock.h"
#include "base/rate.h"

#include <ctype.h>
#include <inttypes.h>
#include <strings.h>

struct suffix {
    const char *text;
    uint64_t scale;
};

struct notation {
    const char *example;
    struct suffix suffixes[12];
};

/* clang-format off */
#define RATE_SUFFIXES(one) {"", one}, {"Hz", one}, {"k", (one) * 1000}, {"kHz", (one) * 1000}, \
    {"M", (one) * 1000000}, {"MHz", (one) * 1000000}, {"G", (one) * 1000000000}
/* clang-format on */

static const struct notation notations[] = {
    [UNIT_PLAIN] = {"a whole number", {{"", 1}}},
    [UNIT_COUNT] = {"a whole number, such as 500, 100k or 1.5M",
                    {{"", 1}, {"k", 1000}, {"M", 1000000}, {"G", 1000000000}}},
    [UNIT_WHOLE_RATE] = {"a whole number a second, such as 500, 100k or 1kHz", {RATE_SUFFIXES(UINT64_C(1))}},
    [UNIT_RATE] = {"a rate, such as 500, 29.97, 1kHz or 1.5M", {RATE_SUFFIXES(UINT64_C(1000))}},
    [UNIT_BYTES] = {"a size, such as 256, 8K or 16M",
                    {{"", 1},
                     {"B", 1},
                     {"K", 1 << 10},
                     {"KB", 1 << 10},
                     {"KiB", 1 << 10},
                     {"M", 1 << 20},
                     {"MB", 1 << 20},
                     {"MiB", 1 << 20},
                     {"G", 1 << 30},
                     {"GB", 1 << 30},
                     {"GiB", 1 << 30}}},
    [UNIT_PERCENT] = {"a percentage, such as 0.5 or 20%", {{"", 10000}, {"%", 10000}}},
    [UNIT_DURATION] = {"a duration, such as 250ms, 10s or 2min",
                       {{"", SECOND},
                        {"ns", 1},
                        {"us", MICROSECOND},
                        {"µs", MICROSECOND},
                        {"ms", MILLISECOND},
                        {"s", SECOND},
                        {"m", 60 * SECOND},
                        {"min", 60 * SECOND},
                        {"h", 3600 * SECOND}}},
};

static uint64_t scale_of(const char *suffix, enum unit unit)
{
    if (text_is(suffix, "mHz")) /* case does not count elsewhere, but this is not MHz */
        return 0;
    for (const struct suffix *known = notations[unit].suffixes; known->text; known++)
        if (strcasecmp(suffix, known->text) == 0)
            return known->scale;
    return 0;
}

static bool parse_scaled(const char *text, enum unit unit, uint64_t *value)
{
    enum { MOST_DIGITS = 24 }; /* times the largest scale, this still fits 128 bits */
    __uint128_t digits = 0, divisor = 1;
    unsigned digit_count = 0;
    bool in_fraction = false;
    for (; isdigit((unsigned char)*text) || (*text == '.' && !in_fraction && unit != UNIT_PLAIN); text++) {
        if (*text == '.') {
            in_fraction = true;
            continue;
        }
        if (++digit_count > MOST_DIGITS)
            return false;
        digits = digits * 10 + (unsigned)(*text - '0');
        divisor *= in_fraction ? 10 : 1;
    }
    uint64_t scale = scale_of(text + (text[0] == ' ' && text[1]), unit);
    /* "10.000" is ten thousand in much of the world, so a point needs a suffix that explains it. */
    if (digit_count == 0 || scale == 0 || (in_fraction && scale == 1))
        return false;
    digits *= scale;
    if (digits % divisor != 0 || digits / divisor > UINT64_MAX)
        return false;
    *value = (uint64_t)(digits / divisor);
    return true;
}

/* "10.000" and "12.500" may be meant as thousands. A fraction, such as 23.976, has no need of a last 0. */
static bool may_mean_thousands(const char *text)
{
    const char *point = strchr(text, '.');
    return point && strlen(point) == 4 && strspn(point, ".0123456789") == 4 && point[3] == '0';
}

bool number_parse(const char *text, enum unit unit, uint64_t *value)
{
    if (unit != UNIT_RATE)
        return parse_scaled(text, unit, value);
    uint64_t thousandths;
    if (may_mean_thousands(text) || !parse_scaled(text, unit, &thousandths))
        return false;
    *value = thousandths % 1000 ? RATE_IN_THOUSANDTHS | thousandths : thousandths / 1000;
    return thousandths % 1000 == 0 || thousandths <= RATE_MOST_THOUSANDTHS;
}

struct label hertz_label(double hertz)
{
    struct label label;
    TEXT_FORMAT(label.text, "%.15g", hertz);
    return label;
}

bool number_parse_within(const char *text, enum unit unit, uint64_t min, uint64_t max, uint64_t *value,
                         struct error *error)
{
    if (!number_parse(text, unit, value))
        return refuse(error, "'%s' is not %s", text, notations[unit].example);
    uint64_t whole = unit == UNIT_RATE ? rate_rounded_up(*value) : *value;
    if (whole < min || whole > max)
        return refuse(error, "%s is out of range; give a value from %s to %s", text,
                      unit == UNIT_RATE && min == 1 ? "0.001" : number_label(min, unit).text,
                      number_label(max, unit).text);
    return true;
}

struct label number_label(uint64_t value, enum unit unit)
{
    static const struct suffix sizes[] = {{"GiB", 1 << 30}, {"MiB", 1 << 20}, {"KiB", 1 << 10}, {"B", 1}};
    static const struct suffix durations[] = {{"s", SECOND}, {"ms", MILLISECOND}, {"µs", MICROSECOND}, {"ns", 1}};
    struct label label;
    if (unit == UNIT_RATE && rate_has_fraction(value))
        return hertz_label(rate_in_hertz(value));
    if (unit == UNIT_PLAIN || unit == UNIT_COUNT || unit == UNIT_WHOLE_RATE || unit == UNIT_RATE) {
        TEXT_FORMAT(label.text, "%" PRIu64, value);
        return label;
    }
    if (unit == UNIT_PERCENT) {
        TEXT_FORMAT(label.text, "%g %%", (double)value / 10000);
        return label;
    }
    const struct suffix *suffix = unit == UNIT_BYTES ? sizes : durations;
    /* Sizes below 1 MiB are limits and payloads, where the last byte matters. */
    bool exact = unit == UNIT_BYTES && value < (1 << 20);
    while (suffix->scale > 1 && (value < suffix->scale || (exact && value % suffix->scale)))
        suffix++;
    if (value % suffix->scale == 0)
        TEXT_FORMAT(label.text, "%" PRIu64 " %s", value / suffix->scale, suffix->text);
    else
        TEXT_FORMAT(label.text, "%.1f %s", (double)value / (double)suffix->scale, suffix->text);
    return label;
}
