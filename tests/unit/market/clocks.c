#include "market/consumer/clocks.h"
#include "tests/check.h"

/* The question was out from 1000 to 1100 on the asker's clock. */
static bool is_doubted(int provider_ns, int consumer_ns, int consumer_clock)
{
    json_t *doubted = json_array();
    json_t *answers =
        json_pack("[{ss si si si} {ss si si si}]", "role", "provider", "id", 1, "clock", 7, "reading_ns", provider_ns,
                  "role", "consumer", "id", 2, "clock", consumer_clock, "reading_ns", consumer_ns);
    clocks_compare(answers, 1000, 1100, doubted);
    bool named = json_integer_value(json_array_get(doubted, 0)) == 2;
    json_decref(answers);
    json_decref(doubted);
    return named;
}

TEST(a_providers_reading_must_lie_between_question_and_answer)
{
    CHECK(!is_doubted(1050, 1001, 7));
    CHECK(is_doubted(999, 1001, 7));
    CHECK(is_doubted(1101, 1001, 7));
}

TEST(a_consumer_on_the_providers_host_is_judged_apart_from_the_asker)
{
    CHECK(!is_doubted(5000, 5100, 7));
    CHECK(is_doubted(5000, 5101, 7));
    CHECK(is_doubted(5000, 4899, 7));
}

TEST(a_provider_that_names_another_clock_casts_no_doubt_on_the_rest)
{
    CHECK(!is_doubted(5000, 1001, 8));
}
