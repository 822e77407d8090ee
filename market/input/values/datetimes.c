/* Parses DATE, TIME and DATETIME values. */
#include "market/input/values/scan.h"
#include "market/input/values/symbols.h"
#include "market/input/values/values.h"

enum { YEAR, MONTH, DAY, HOUR, MINUTE, SECOND, MILLI, MICRO, NANO, PARTS };

/* Wider than a struct datetime, so that a part out of range can be seen. */
struct parts {
    unsigned of[PARTS];
};

/* Returns the number's width. */
static size_t scan_number(const char **at, unsigned *part)
{
    wide_int value = 0;
    size_t width = scan_digits(at, &value);
    *part = value > UINT32_MAX ? UINT32_MAX : (unsigned)value;
    return width;
}

static bool scan_fixed(const char **at, size_t width, unsigned *part)
{
    if (scan_digit_count(*at) < width)
        return false;
    for (*part = 0; width > 0; width--)
        *part = *part * 10 + (unsigned)(*(*at)++ - '0');
    return true;
}

static bool scan_month_name(const char **at, unsigned *month)
{
    static const char names[][4] = {"JAN", "FEB", "MAR", "APR", "MAY", "JUN", "JUL", "AUG", "SEP", "OCT", "NOV", "DEC"};
    for (*month = 1; *month <= COUNT_OF(names); ++*month)
        if (scan_word(at, names[*month - 1]))
            return true;
    return false;
}

/* One `mark` with any space around it, or space alone. */
static bool scan_separator(const char **at, char mark)
{
    bool spaced = scan_space(at), marked = scan_char(at, mark);
    scan_space(at);
    return spaced || marked;
}

/* The date scanners return where the date ends, or NULL. */
static const char *scan_separated_date(const char *at, struct parts *date)
{
    unsigned first, second, third;
    size_t first_width = scan_number(&at, &first);
    if (first_width == 0 || first_width > 4 || !scan_separator(&at, '/'))
        return NULL;
    bool named = scan_month_name(&at, &second);
    if ((!named && !scan_number(&at, &second)) || !scan_separator(&at, '/'))
        return NULL;
    size_t third_width = scan_number(&at, &third);
    unsigned year = third_width <= 2 ? 1900 + third : third;
    if (named)
        *date = (struct parts){{year, second, first}};
    else if (first_width > 2)
        *date = (struct parts){{first, second, third}};
    else
        *date = (struct parts){{year, first, second}};
    return third_width ? at : NULL;
}

static const char *scan_iso_date(const char *at, struct parts *date)
{
    *date = (struct parts){0};
    unsigned *of = date->of;
    if (scan_char(&at, '-')) {
        if (!scan_char(&at, '-') || !scan_fixed(&at, 2, &of[MONTH]))
            return NULL;
        scan_char(&at, '-');
        return scan_fixed(&at, 2, &of[DAY]) ? at : NULL;
    }
    if (!scan_fixed(&at, 4, &of[YEAR]))
        return NULL;
    if (scan_fixed(&at, 2, &of[MONTH]))
        return scan_fixed(&at, 2, &of[DAY]) ? at : NULL;
    for (int part = MONTH; part <= DAY && scan_char(&at, '-'); part++)
        if (!scan_fixed(&at, 2, &of[part]))
            return NULL;
    return at;
}

static bool scan_decimals(const char **at, unsigned *of)
{
    size_t count = scan_digit_count(*at);
    for (size_t i = 0; i < 9; i++)
        of[MILLI + i / 3] = of[MILLI + i / 3] * 10 + (i < count ? (unsigned)((*at)[i] - '0') : 0);
    *at += count;
    return count > 0;
}

/* A TIME has no zone, so one is checked and then dropped. */
static bool is_zone_or_end(const char *at)
{
    unsigned hours, minutes = 0;
    scan_space(&at);
    if (!scan_char(&at, '+') && !scan_char(&at, '-')) {
        scan_word(&at, "Z");
        return scan_is_end(at);
    }
    if (!scan_fixed(&at, 2, &hours))
        return false;
    if ((scan_char(&at, ':') || scan_digit_count(at)) && !scan_fixed(&at, 2, &minutes))
        return false;
    return hours <= 23 && minutes <= 59 && scan_is_end(at);
}

static bool parse_fixed_time(const char *at, unsigned *of)
{
    int part = MINUTE;
    if (!scan_fixed(&at, 2, &of[HOUR]))
        return false;
    if (*at == ':') {
        for (; part <= NANO && scan_char(&at, ':'); part++)
            if (!scan_fixed(&at, part <= SECOND ? 2 : 3, &of[part]))
                return false;
    } else {
        while (part <= SECOND && scan_fixed(&at, 2, &of[part]))
            part++;
    }
    if (part == MILLI && (scan_char(&at, '.') || scan_char(&at, ',')) && !scan_decimals(&at, of))
        return false;
    return part > MINUTE && is_zone_or_end(at);
}

static bool parse_loose_time(const char *at, unsigned *of)
{
    for (int part = HOUR; part <= NANO && scan_number(&at, &of[part]); part++) {
        if (scan_is_end(at))
            return part > HOUR;
        if (!scan_separator(&at, ':'))
            break;
    }
    return false;
}

static bool parse_time(const char *at, struct parts *parts)
{
    bool fixed_only = scan_digit_count(at) == 2 && at[2] == ':';
    scan_space(&at);
    struct parts loose = *parts;
    if (fixed_only || !parse_loose_time(at, loose.of))
        return parse_fixed_time(at, parts->of);
    *parts = loose;
    return true;
}

static bool parse(enum field_type type, const char *text, struct parts *parts)
{
    if (type == FIELD_TIME)
        return parse_time(text, parts);
    scan_space(&text);
    const char *at = scan_separated_date(text, parts);
    if (!at)
        at = scan_iso_date(text, parts);
    if (!at || type == FIELD_DATE)
        return at && scan_is_end(at);
    return (scan_char(&at, 'T') || *at == ' ') && parse_time(at, parts);
}

/* A year or month of zero is unknown, and allows the most days. */
static unsigned days_in(unsigned year, unsigned month)
{
    if (month == 2)
        return year % 4 == 0 && (year % 100 != 0 || year % 400 == 0) ? 29 : 28;
    return month == 4 || month == 6 || month == 9 || month == 11 ? 30 : 31;
}

bool datetime_parse(struct field *field, const char *text, struct error *error)
{
    static const char *const names[PARTS] = {"year",   "month",       "day",         "hour",      "minute",
                                             "second", "millisecond", "microsecond", "nanosecond"};
    static const char *const examples[] = {"12/31/2024, 31 DEC 2024 or 2024-12-31",
                                           "09:30, 09:30:05:250 or 09:30:05.25",
                                           "2024-12-31T09:30:05 or 12/31/2024 09:30:05"};
    const char *type = field_type_name(field->type), *example = examples[field->type - FIELD_DATE];
    struct parts parts = {0};
    if (!parse(field->type, text, &parts))
        return refuse(error, "'%.60s' is not a %s\n  write it like %s", text, type, example);
    const unsigned *of = parts.of, limits[PARTS] = {9999, 12, days_in(of[YEAR], of[MONTH]), 23, 59, 60, 999, 999, 999};
    for (int part = 0; part < PARTS; part++)
        if (of[part] > limits[part])
            return refuse(error, "%s '%.60s' is out of range: its %s is above %u\n  write it like %s", type, text,
                          names[part], limits[part], example);
    field->datetime = (struct datetime){(uint16_t)of[YEAR],  (uint8_t)of[MONTH],  (uint8_t)of[DAY],
                                        (uint8_t)of[HOUR],   (uint8_t)of[MINUTE], (uint8_t)of[SECOND],
                                        (uint16_t)of[MILLI], (uint16_t)of[MICRO], (uint16_t)of[NANO]};
    return true;
}
