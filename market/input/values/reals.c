/* Parses a REAL. How it is written decides the scale, and so the encoded size: 1.50 is not 1.5. */
#include "market/input/values/scan.h"
#include "market/input/values/values.h"

enum { MAX_DECIMALS = 14, MAX_EXPONENT = 7, MAX_HALVINGS = 8 };

struct number {
    wide_int mantissa;
    int scale;
};

/* Each of these returns NULL, or what is wrong and its cure. */
static const char malformed[] = "is not a number\n  write it like 12.50, 1250, 12 1/2, Inf or NaN";

static const char *scan_fraction(const char **at, wide_int whole, wide_int numerator, struct number *number)
{
    wide_int denominator = 0;
    if (!scan_char(at, '/') || !scan_digits(at, &denominator))
        return malformed;
    for (int halvings = 0; halvings <= MAX_HALVINGS; halvings++) {
        if (denominator == 1 << halvings) {
            *number = (struct number){whole * denominator + numerator, REAL_FRACTION + halvings};
            return NULL;
        }
    }
    return "has a bad denominator\n  use a power of two from 1 to 256";
}

static const char *scan_magnitude(const char **at, struct number *number)
{
    size_t digits = scan_digits(at, &number->mantissa);
    if (scan_char(at, '.')) {
        size_t decimals = scan_digits(at, &number->mantissa);
        if (decimals > MAX_DECIMALS)
            return "has too many decimals\n  round it to 14";
        number->scale = -(int)decimals;
        return digits + decimals ? NULL : malformed;
    }
    if (!digits)
        return malformed;
    if (**at == '/')
        return scan_fraction(at, 0, number->mantissa, number);
    wide_int numerator = 0;
    if (scan_space(at) && scan_digits(at, &numerator))
        return scan_fraction(at, number->mantissa, numerator, number);
    for (; number->mantissa && number->mantissa % 10 == 0 && number->scale < MAX_EXPONENT; number->scale++)
        number->mantissa /= 10;
    return NULL;
}

bool real_parse(struct field *field, const char *text, struct error *error)
{
    const char *at = text, *problem = NULL;
    scan_space(&at);
    bool plus = scan_char(&at, '+'), minus = !plus && scan_char(&at, '-');
    struct number number = {0};
    if (scan_word(&at, "INFINITY") || scan_word(&at, "INF"))
        number.scale = minus ? REAL_MINUS_INFINITY : REAL_INFINITY;
    else if (scan_word(&at, "NAN"))
        number.scale = REAL_NAN;
    else
        problem = scan_magnitude(&at, &number);
    wide_int mantissa = minus ? -number.mantissa : number.mantissa;
    if (!problem && !scan_is_end(at))
        problem = malformed;
    if (!problem && (mantissa < INT64_MIN || mantissa > INT64_MAX))
        problem = "is out of range\n  use at most 18 digits";
    if (problem)
        return refuse(error, "REAL '%.60s' %s", text, problem);
    field->blank = plus && mantissa == 0 && number.scale < REAL_INFINITY; /* the feeds' old way to say "no price" */
    field->real.mantissa = (int64_t)mantissa;
    field->real.scale = (int8_t)(field->blank ? 0 : number.scale);
    return true;
}
