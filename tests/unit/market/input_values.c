#include "tests/check.h"

#include "market/input/describe.h"
#include "market/input/values/values.h"

#include <stdlib.h>

static void reads_as(enum field_type type, const char *text, const char *expected)
{
    struct field field = {.type = (uint8_t)type};
    struct error error = {0};
    char actual[1200], wanted[200];
    bool valid = value_parse(&field, text, &error);
    TEXT_FORMAT(actual, "[%s] is [%s]", text, valid ? field_label(&field).text : error.text);
    TEXT_FORMAT(wanted, "[%s] is [%s]", text, expected);
    CHECK_CONTAINS(actual, wanted);
    free((void *)value_text(&field).bytes);
}

static void all_read_as(enum field_type type, const char *expected, const char *const *texts)
{
    for (; *texts; texts++)
        reads_as(type, *texts, expected);
}

static void all_refused(enum field_type type, const char *cause, const char *const *texts)
{
    for (; *texts; texts++) {
        struct error error = {0};
        char actual[1200];
        CHECK(!value_parse(&(struct field){.type = (uint8_t)type}, *texts, &error));
        TEXT_FORMAT(actual, "[%s]: %s", *texts, error.text);
        CHECK_CONTAINS(actual, cause);
        CHECK_CONTAINS(actual, "\n  ");
        CHECK_EQUAL(error.exit_code, EXIT_USAGE);
    }
}

#define READ_AS(type, expected, ...) all_read_as(type, expected, (const char *const[]){__VA_ARGS__, NULL})
#define REFUSED(type, cause, ...) all_refused(type, cause, (const char *const[]){__VA_ARGS__, NULL})

static void real_is(const char *text, int64_t mantissa, int scale, const char *label)
{
    struct field field = {.type = FIELD_REAL};
    CHECK(value_parse(&field, text, &(struct error){0}) && !field.blank);
    CHECK_EQUAL(field.real.mantissa, mantissa);
    CHECK_EQUAL(field.real.scale, scale);
    reads_as(FIELD_REAL, text, label);
}

TEST(empty_data_is_blank_for_every_type)
{
    for (enum field_type type = FIELD_INT; type <= FIELD_RMTES; type++)
        reads_as(type, "", "blank");
    for (enum field_type type = FIELD_REAL; type <= FIELD_DATETIME; type++)
        reads_as(type, "  ", "blank");
    READ_AS(FIELD_REAL, "blank", "+0", " +0.00", "+000");
}

TEST(text_is_kept_as_it_is)
{
    for (enum field_type type = FIELD_BUFFER; type <= FIELD_RMTES; type++) {
        reads_as(type, " ", "\" \"");
        reads_as(type, " 0x41 \xc3\xa9", "\" 0x41 \\xc3\\xa9\"");
    }
}

TEST(integers_fill_their_range_and_no_more)
{
    READ_AS(FIELD_INT, "12", "12", " +12", "012", "12 ");
    READ_AS(FIELD_INT, "-9223372036854775808", "-9223372036854775808");
    READ_AS(FIELD_UINT, "18446744073709551615", "18446744073709551615");
    READ_AS(FIELD_ENUM, "65535", "65535");
    REFUSED(FIELD_INT, "out of range", "9223372036854775808", "-9223372036854775809");
    REFUSED(FIELD_UINT, "out of range", "-1", "18446744073709551616", "340282366920938463463374607431768211457");
    REFUSED(FIELD_ENUM, "out of range", "65536", "-1");
    REFUSED(FIELD_INT, "not a whole number", "12x", "1.0", "0x10", "-", "+-1", " ", "1 2");
}

TEST(floats_are_c_text_rounded_to_their_precision)
{
    READ_AS(FIELD_DOUBLE, "12.5", "12.5", " 1.25e1", "0x1.9p3");
    READ_AS(FIELD_DOUBLE, "16777217", "16777217");
    READ_AS(FIELD_FLOAT, "16777216", "16777217");
    READ_AS(FIELD_FLOAT, "0.1", "0.1");
    READ_AS(FIELD_FLOAT, "-inf", "-INF");
    REFUSED(FIELD_FLOAT, "out of range", "1e39", "1e-60");
    REFUSED(FIELD_DOUBLE, "out of range", "-1e309");
    REFUSED(FIELD_DOUBLE, "not a number", "1,5", "1.5f", " ");
}

TEST(the_spelling_of_a_real_decides_its_scale)
{
    real_is("17.250000", 17250000, -6, "17.250000");
    real_is(" -400.00", -40000, -2, "-400.00");
    real_is("+.05", 5, -2, "0.05");
    real_is("50.", 50, 0, "50");
    real_is("0.00000000000001", 1, -14, "0.00000000000001");
    real_is("4350", 435, 1, "4350");
    real_is("3000000000", 300, 7, "3000000000");
    real_is("0", 0, 0, "0");
    real_is("0.00", 0, -2, "0.00");
    real_is("-9223372036854775808", INT64_MIN, 0, "-9223372036854775808");
    real_is("3/8", 3, REAL_FRACTION + 3, "3/8");
    real_is("-10 1/256", -2561, REAL_FRACTION + 8, "-10 1/256");
    real_is("20/1", 20, REAL_FRACTION, "20 0/1");
    real_is("iNf", 0, REAL_INFINITY, "Inf");
    real_is("+Infinity", 0, REAL_INFINITY, "Inf");
    real_is("-inf", 0, REAL_MINUS_INFINITY, "-Inf");
    real_is("nan", 0, REAL_NAN, "NaN");
    REFUSED(FIELD_REAL, "not a number", "1e5", "1,5", "1.2.3", ".", "+", "1 2", "1/", "1.5/2", "Info", "12x");
    REFUSED(FIELD_REAL, "denominator", "1/3", "1/0", "1 1/512");
    REFUSED(FIELD_REAL, "too many decimals", "0.000000000000001");
    REFUSED(FIELD_REAL, "out of range", "9223372036854775808", "922337203685477580.8", "9223372036854775807 1/2");
}

TEST(dates_have_many_spellings_and_one_calendar)
{
    READ_AS(FIELD_DATE, "1998-10-04", "10/4/1998", "1998/10/4", "10/04/98", "10 4 1998", "1998 10 4", "4 OCT 1998",
            "04 OCT 98", "4/OCT/1998", "1998-10-04", "19981004", " 10/4/1998 ");
    READ_AS(FIELD_DATE, "1998-10-00", "1998-10", "10/0/1998");
    READ_AS(FIELD_DATE, "1998-00-00", "1998");
    READ_AS(FIELD_DATE, "0000-02-29", "--02-29", "--0229");
    READ_AS(FIELD_DATE, "2000-02-29", "2/29/2000");
    REFUSED(FIELD_DATE, "day is above", "2/29/1900", "2023-02-29", "31 APR 2020", "1/4294967297/2020");
    REFUSED(FIELD_DATE, "month is above 12", "13/1/2020");
    REFUSED(FIELD_DATE, "year is above", "1/1/10000");
    REFUSED(FIELD_DATE, "not a DATE", "1/2", "1/2/2020x", "4.10.1998", "4 OKT 1998", "199810", "1998-1-4", "--1");
}

TEST(times_are_fixed_or_loose)
{
    READ_AS(FIELD_TIME, "09:05:00", "09:05", "0905", "9:5", "9 5", " 09:5", "09:05Z", "0905+01");
    READ_AS(FIELD_TIME, "09:05:07", "09:05:07", "090507", " 09:05:07:000", "09:05:07-05:00", "090507+0530");
    READ_AS(FIELD_TIME, "09:05:07.250", "09:05:07:250", "09:05:07.25", "09:05:07,25Z", "090507.25", "9 5 7 250");
    READ_AS(FIELD_TIME, "09:05:07.001002", "09:05:07:001:002");
    READ_AS(FIELD_TIME, "09:05:07.001002003", "09:05:07:001:002:003", "9:5:7:1:2:3", "09:05:07.0010020039");
    READ_AS(FIELD_TIME, "23:59:60", "23:59:60");
    REFUSED(FIELD_TIME, "not a TIME", "09:5", "09:05:7", "09:05:07:25", "09:05:07:2500", "9", "09", "09:05.5",
            "09:05:", "09:05:07.", "09:05 PM", "1:2:3:4:5:6:7", "09:05+1", "09:05Zx", "09:05+25:00");
    REFUSED(FIELD_TIME, "out of range", "24:00", "09:60", "09:05:61", "9:5:7:1000", "9:5:7:0:1000", "9:5:7:0:0:1000");
}

TEST(a_datetime_is_a_date_and_a_time)
{
    READ_AS(FIELD_DATETIME, "1998-10-04T09:05:07.250", "1998-10-04T09:05:07.25Z", "19981004T090507,25",
            "10/4/1998 09:05:07:250", "4 OCT 1998 9:5:7:250", "10 4 98 9 5 7 250", "1998-10-04 09:05:07.250");
    REFUSED(FIELD_DATETIME, "not a DATETIME", "1998-10-04", "1998-10-04T", "09:05", "1998-10-04X09:05");
    REFUSED(FIELD_DATETIME, "out of range", "1998-02-30T09:05", "1998-10-04T25:05");
}

TEST(a_label_cuts_long_text_visibly)
{
    uint8_t bytes[200];
    memset(bytes, 0xff, sizeof bytes);
    CHECK_CONTAINS(field_label(&(struct field){.type = FIELD_BUFFER, .text = {bytes, sizeof bytes}}).text, "ff...\"");
}
