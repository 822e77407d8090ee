#include "cli/options/to_argv.h"

#include "cli/options/command_table.h"

void to_argv_option(struct command_line *line, const struct arguments *arguments, enum option_id id)
{
    const struct value *value = &arguments->values[id];
    for (size_t i = 0; i < (option_repeats(&options[id]) ? value->count : 1); i++) {
        const char *text = option_repeats(&options[id]) ? value->texts[i] : value->text;
        bool joined = options[id].type != TYPE_FLAG && text[0] == '-';
        command_line_add(line, "--%s%s%s", options[id].name, joined ? "=" : "", joined ? text : "");
        if (options[id].type != TYPE_FLAG && !joined)
            command_line_add(line, "%s", text);
    }
}

struct command_line to_argv_test(const struct arguments *arguments, bool once)
{
    bool launched = is_given(arguments, OPTION_WHOLE_TEST) || is_given(arguments, OPTION_MEMBER);
    struct command_line line = {0};
    command_line_add(&line, "ddsweep");
    command_line_add(&line, "%s", command_name(launched ? arguments->test : arguments->command));
    for (enum option_id id = 0; id < OPTION_COUNT; id++) {
        bool set_by_launcher = launched && (id == OPTION_TEST || id == OPTION_DOMAIN_ID);
        bool outside_one_run = once && (id == OPTION_REPEAT || id == OPTION_REQUIRE || id == OPTION_LABEL);
        if (arguments->values[id].given_as == &options[id] && options[id].help &&
            options[id].type != TYPE_OUTPUT_FILE && id != OPTION_QUIET && !set_by_launcher && !outside_one_run)
            to_argv_option(&line, arguments, id);
    }
    return line;
}

json_t *to_shell_command(struct command_line line)
{
    char *text = command_line_quote(&line);
    json_t *string = json_text(text);
    free(text);
    command_line_free(&line);
    return string;
}
