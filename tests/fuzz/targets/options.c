/* A command line, a word on each line, through every check that comes before a run. */
#include "cli/commands/repeat.h"
#include "cli/config/market_options.h"
#include "cli/config/publisher_options.h"
#include "cli/options/to_argv.h"
#include "cli/output/result_output.h"
#include "tests/fuzz/given.h"

enum { MOST_WORDS = 300, MOST_ITEMS = 1000 };

static void check_role(struct arguments *arguments, struct error *error)
{
    if (arguments->command & MARKETS) {
        struct market_options *market = allocate_scratch(sizeof *market);
        judged(market_options_read(market, arguments, error), error);
        market_options_free(market);
        free(market);
        return;
    }
    struct setup *setup = allocate_scratch(sizeof *setup);
    struct run_config config = {0};
    judged(arguments->command == PUBLISHER ? publisher_options_read(&config, setup, arguments, error)
                                           : setup_read(setup, arguments, error),
           error);
    publisher_options_free(&config);
    setup_free(setup);
    free(setup);
}

static void check(const struct command *command, struct arguments *arguments, struct error *error)
{
    json_decref(arguments_to_config(arguments));
    if (number_of(arguments, OPTION_ITEM_COUNT) > MOST_ITEMS) /* making them takes all the time */
        arguments_set_number(arguments, OPTION_ITEM_COUNT, MOST_ITEMS);
    if (command->check) {
        json_decref(to_shell_command(to_argv_test(arguments, false)));
        judged(is_given(arguments, OPTION_REPEAT) ? repeat_check(command, arguments, error)
                                                  : command->check(arguments, error),
               error);
    } else if (command->id & (MARKETS | PUBLISHER | SUBSCRIBER)) {
        check_role(arguments, error);
    } else if (command->id & (REPORT | COMPARE)) {
        enum option_id id = command->id == REPORT ? OPTION_REQUIRE : OPTION_FAIL_IF;
        judged(delivery_read_conditions(arguments, id, NULL, &(struct conditions){0}, error), error);
    }
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    char *text = given_text(data, size), *rest = text, *words[MOST_WORDS + 1] = {NULL};
    for (size_t i = 0; i < MOST_WORDS && rest && *rest; i++)
        words[i] = strsep(&rest, "\n");
    const struct command *command = commands;
    while (command->name && !(words[0] && text_is(command->name, words[0])))
        command++;
    struct arguments *arguments = allocate_scratch(sizeof *arguments);
    struct error error = {0};
    if (command->name && judged(arguments_parse(arguments, command->id, words + 1, &error), &error))
        check(command, arguments, &error);
    free(arguments);
    free(text);
    return 0;
}
