#include "base/number.h"
#include "tests/check.h"

static uint64_t parsed(const char *text, enum unit unit)
{
    uint64_t value = 0;
    CHECK(number_parse(text, unit, &value));
    return value;
}

TEST(suffixes_scale_exactly)
{
    CHECK_EQUAL(parsed("8K", UNIT_BYTES), 8192);
    CHECK_EQUAL(parsed("16MiB", UNIT_BYTES), 16777216);
    CHECK_EQUAL(parsed("1.5k", UNIT_BYTES), 1536);
    CHECK_EQUAL(parsed("100k", UNIT_COUNT), 100000);
    CHECK_EQUAL(parsed("1.5M", UNIT_COUNT), 1500000);
    CHECK_EQUAL(parsed("250ms", UNIT_DURATION), 250000000);
    CHECK_EQUAL(parsed("0.3", UNIT_DURATION), 300000000);
    CHECK_EQUAL(parsed("18446744073709551615", UNIT_PLAIN), UINT64_MAX);
}

TEST(anything_but_a_whole_number_is_refused)
{
    const char *bad[] = {"",
                         "-1",
                         "1x",
                         "1e3",
                         "0x10",
                         "1,000",
                         "10.000",
                         "1.2.3k",
                         "k",
                         "1.5",
                         ".",
                         "1k ",
                         "1.0001k",
                         "18446744073709551616",
                         "99999999999999999999999999G"};
    uint64_t value;
    for (size_t i = 0; i < COUNT_OF(bad); i++)
        CHECK(!number_parse(bad[i], UNIT_COUNT, &value));
}

TEST(a_range_error_names_the_range)
{
    struct error error = {0};
    uint64_t value;
    CHECK(!number_parse_within("8", UNIT_BYTES, 16, 16 << 20, &value, &error));
    CHECK_CONTAINS(error.text, "from 16 B to 16 MiB");
    CHECK_EQUAL(error.exit_code, EXIT_USAGE);
}

TEST(labels_keep_the_last_byte_of_a_small_size)
{
    CHECK_CONTAINS(size_label(8193).text, "8193 B");
    CHECK_CONTAINS(size_label(8192).text, "8 KiB");
    CHECK_CONTAINS(duration_label(1500000000).text, "1.5 s");
}
