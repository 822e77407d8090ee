#include "base/number.h"
#include "base/os/clock.h"
#include "base/pacer.h"
#include "base/random.h"
#include "tests/check.h"

static uint64_t rate_of(const char *text)
{
    uint64_t rate;
    return number_parse(text, UNIT_RATE, &rate) ? rate : UINT64_MAX;
}

TEST(a_rate_takes_hertz_and_a_fraction)
{
    CHECK_EQUAL(rate_of("1kHz"), 1000);
    CHECK_EQUAL(rate_of("30 Hz"), 30);
    CHECK_EQUAL(rate_of("1.5M"), 1500000);
    CHECK_EQUAL(rate_of("30.0"), 30);
    CHECK_EQUAL(rate_of("29.97"), RATE_IN_THOUSANDTHS | 29970);
    CHECK_EQUAL(rate_of("23.976"), RATE_IN_THOUSANDTHS | 23976);
    CHECK(text_is(number_label(rate_of("0.5hz"), UNIT_RATE).text, "0.5"));
}

TEST(a_rate_that_could_be_misread_is_refused)
{
    static const char *const bad[] = {"10.000", "12.500", "500mHz", "0.0001", "1000000.5", "Hz", "-1", "29,97"};
    for (size_t i = 0; i < COUNT_OF(bad); i++)
        CHECK_EQUAL(rate_of(bad[i]), UINT64_MAX);
    CHECK(!number_parse("29.97", UNIT_WHOLE_RATE, &(uint64_t){0}));
}

TEST(a_schedule_with_a_fraction_does_not_drift)
{
    struct pacer video = {.rate_hz = rate_of("29.97")};
    CHECK_EQUAL(pacer_due_ns(&video, 1), 33366700);
    CHECK_EQUAL(pacer_due_ns(&video, 2997000), 100000 * SECOND);
    CHECK_EQUAL(rate_count_in(video.rate_hz, 100 * SECOND), 2997);
    uint64_t seed = 1, wrong = 0;
    for (int i = 0; i < 20000; i++) {
        struct pacer pacer = {1000, RATE_IN_THOUSANDTHS | (1 + random_next(&seed) % (i % 2 ? 100000 : 900000000))};
        pacer.tick_hz = i % 3 ? 0 : 1 + random_next(&seed) % 5000;
        uint64_t index = random_next(&seed) % (rate_rounded_up(pacer.rate_hz) * 10000);
        uint64_t due_ns = pacer_due_ns(&pacer, index);
        wrong += pacer_due_count(&pacer, due_ns) <= index || pacer_due_count(&pacer, due_ns - 1) > index;
    }
    CHECK_EQUAL(wrong, 0);
}
