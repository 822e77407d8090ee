#include "market/input/values/scan.h"

#include <inttypes.h>

bool scan_word(const char **at, const char *upper)
{
    const char *next = *at;
    for (; *upper; upper++, next++)
        if (*next != *upper && *next != *upper - 'A' + 'a')
            return false;
    *at = next;
    return true;
}

size_t scan_digits(const char **at, wide_int *value)
{
    size_t count = scan_digit_count(*at);
    for (size_t i = 0; i < count && *value < (wide_int)1 << 100; i++)
        *value = *value * 10 + ((*at)[i] - '0');
    *at += count;
    return count;
}

bool scan_is_integer(const char *text, wide_int *value)
{
    scan_space(&text);
    bool negative = !scan_char(&text, '+') && scan_char(&text, '-');
    *value = 0;
    size_t count = scan_digits(&text, value);
    if (negative)
        *value = -*value;
    return count > 0 && scan_is_end(text);
}

bool scan_integer(const char *what, const char *text, int64_t min, uint64_t max, wide_int *value, struct error *error)
{
    bool integer = scan_is_integer(text, value);
    if (integer && *value >= min && *value <= max)
        return true;
    return refuse(error, "%s '%.60s' is %s\n  write a whole number from %" PRId64 " to %" PRIu64, what, text,
                  integer ? "out of range" : "not a whole number", min, max);
}

bool scan_field_id(const char *what, const char *text, int16_t *id, struct error *error)
{
    wide_int value;
    if (!scan_integer(what, text, INT16_MIN, INT16_MAX, &value, error))
        return false;
    *id = (int16_t)value;
    return value != 0 || refuse(error, "%s 0 is reserved\n  give the field another id", what);
}
