/* A command line, a word on each line, through every check that comes before a run. */
#include "cli/config/defaults.h"
#include "cli/config/file_options.h"
#include "cli/config/settings.h"
#include "cli/options/command_table.h"
#include "cli/options/to_argv.h"
#include "cli/plan/lists.h"
#include "tests/fuzz/given.h"

enum { MOST_WORDS = 300, MOST_ITEMS = 1000 };

static void check(const struct command *command, struct arguments *arguments, struct error *error)
{
    json_decref(arguments_to_config(arguments));
    if (number_of(arguments, OPTION_ITEM_COUNT) > MOST_ITEMS) /* making them takes all the time */
        arguments_set_number(arguments, OPTION_ITEM_COUNT, MOST_ITEMS);
    if (command->id & WHOLE_TESTS)
        json_decref(to_shell_command(to_argv_test(arguments, false)));
    if (arguments_first_list(arguments)) {
        struct plan plan = {0};
        json_t *skipped = json_array();
        judged(plan_from_lists(&plan, arguments, skipped, error), error);
        json_decref(skipped);
        plan_free(&plan);
    } else if ((command->id & WHOLE_TESTS) && is_given(arguments, OPTION_REPEAT)) {
        judged(settings_check_repeatable(arguments, error), error);
    } else if (command->id & (WHOLE_TESTS | MARKETS | PUBLISHER | SUBSCRIBER | STORE | JITTER)) {
        struct settings *settings = settings_resolve(arguments, error);
        judged(settings != NULL, error);
        settings_free(settings);
    } else if (command->id & (REPORT | COMPARE)) {
        enum option_id id = command->id == REPORT ? OPTION_REQUIRE : OPTION_FAIL_IF;
        judged(file_options_read_conditions(arguments, id, NULL, &(struct conditions){0}, error), error);
    }
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    char *text = given_text(data, size), *rest = text, *words[MOST_WORDS + 1] = {NULL};
    for (size_t i = 0; i < MOST_WORDS && rest && *rest; i++)
        words[i] = strsep(&rest, "\n");
    const struct command *command = words[0] ? command_find(words[0]) : NULL;
    struct arguments *arguments = allocate_scratch(sizeof *arguments);
    struct error error = {0};
    if (command && judged(arguments_parse(arguments, command->id, words + 1, &error), &error))
        check(command, arguments, &error);
    free(arguments);
    free(text);
    return 0;
}
