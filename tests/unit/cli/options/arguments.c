#include "cli/options/arguments.h"
#include "cli/options/lookup.h"
#include "tests/check.h"

static struct arguments arguments;
static struct error error;

static bool parse(enum command_id command, char *const *words)
{
    memset(&arguments, 0, sizeof arguments);
    error = (struct error){0};
    return arguments_parse(&arguments, command, words, &error);
}

#define PARSE(command, ...) parse(command, (char *const[]){__VA_ARGS__, NULL})

TEST(spellings_of_one_option_are_alike)
{
    char *spellings[] = {"--num-iter=5", "-numIter=5", "--NUM_ITER=5", "---numiter=5"};
    for (size_t i = 0; i < COUNT_OF(spellings); i++)
        CHECK(PARSE(LATENCY, spellings[i]) && number_of(&arguments, OPTION_NUM_ITER) == 5);
}

TEST(no_two_options_share_a_spelling)
{
    for (size_t a = 0; a < OPTION_COUNT; a++) {
        for (size_t b = 0; b < a; b++)
            CHECK(!names_match(options[a].name, options[b].name));
        for (const struct foreign_option *foreign = foreign_options; foreign->name; foreign++)
            CHECK(!names_match(options[a].name, foreign->name));
    }
}

TEST(h_is_help_alone_and_a_host_with_a_value)
{
    CHECK(PARSE(SUBSCRIBER, "-h", "-noecho") && is_given(&arguments, OPTION_HELP));
    CHECK(PARSE(SUBSCRIBER, "-h", "box") && !is_given(&arguments, OPTION_HELP));
    CHECK_CONTAINS(arguments.values[OPTION_PEER].texts[0], "box");
}

TEST(lists_take_ranges_and_units)
{
    CHECK(PARSE(LATENCY, "--cpus", "1,4-6", "--sizes", "16, 8K"));
    CHECK_EQUAL(arguments.values[OPTION_CPUS].count, 4);
    CHECK_EQUAL(arguments.values[OPTION_CPUS].numbers[3], 6);
    CHECK_EQUAL(arguments.values[OPTION_SIZES].numbers[1], 8192);
    CHECK(PARSE(LATENCY, "--sizes", "16-8K,1500"));
    CHECK_EQUAL(arguments.values[OPTION_SIZES].count, 11);
    CHECK_EQUAL(arguments.values[OPTION_SIZES].numbers[9], 8192);
    CHECK(!PARSE(LATENCY, "--sizes", "8K-16"));
    CHECK(!PARSE(LATENCY, "--sizes", "16,,32"));
    CHECK(!PARSE(LATENCY, "--cpus", "3-1"));
}

TEST(mistakes_name_the_option_and_the_cure)
{
    CHECK(!PARSE(LATENCY, "--subscirbers", "2"));
    CHECK_CONTAINS(error.text, "nearest is --subscribers");
    CHECK(!PARSE(SUBSCRIBER, "-subscribers", "2"));
    CHECK_CONTAINS(error.text, "`ddsweep publisher`");
    CHECK(!PARSE(LATENCY, "-dataLen", "100"));
    CHECK_CONTAINS(error.text, "use --sizes");
    CHECK(!PARSE(LATENCY, "--json", "--quiet"));
    CHECK_CONTAINS(error.text, "--json needs a value");
    CHECK(!PARSE(LATENCY, "--num-iter", "-5"));
    CHECK_CONTAINS(error.text, "--num-iter: '-5'");
    CHECK(!PARSE(LATENCY, "--reliability", "best-effort", "--reliable"));
    CHECK_CONTAINS(error.text, "contradicts");
}

TEST(a_suggestion_goes_by_meaning_and_suits_the_command)
{
    static const struct {
        enum command_id command;
        char *typed;
        const char *cure;
    } cases[] = {{LATENCY, "--count", "use --num-iter N"},
                 {THROUGHPUT, "--count", "use --msg-count N"},
                 {LATENCY, "--output", "use --json FILE"},
                 {RUN, "--output", "use --out FOLDER"},
                 {TUNE, "--output", "use --out "},
                 {TUNE, "--time", "use --budget "},
                 {TUNE, "--metric", "use --goal "},
                 {LATENCY, "--time", "use --run-time "},
                 {LATENCY, "--msg-rate", "use --rate "},
                 {THROUGHPUT, "--rate", "use --msg-rate "},
                 {MARKET, "--rate", "use --update-rate "},
                 {LATENCY, "-n", "use --num-iter N"},
                 {THROUGHPUT, "-n", "use --msg-count for"},
                 {LATENCY, "-t", "use --sizes for ddsperf's -T"},
                 {LATENCY, "-batchSize", "use `ddsweep throughput` with --pack"},
                 {LATENCY, "--banana", "unknown option --banana\n"}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        CHECK(!PARSE(cases[i].command, cases[i].typed, "1"));
        CHECK_CONTAINS(error.text, cases[i].cure);
    }
}
