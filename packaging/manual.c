#include "packaging/parts.h"

#include <stdio.h>

/* Left alone, roff prints hyphens and quotes that a shell would not take back. `Code` becomes bold. */
static void print_text(const char *text)
{
    bool in_code = false;
    for (const char *c = text; *c; c++) {
        if (*c == '`')
            in_code = !in_code;
        if (*c == '`')
            fputs(in_code ? "\\fB" : "\\fR", stdout);
        else if (*c == '-')
            fputs("\\-", stdout);
        else if (*c == '\'')
            fputs("\\(aq", stdout);
        else if (*c == '\\')
            fputs("\\e", stdout);
        else if (*c == '.' && (c == text || c[-1] == '\n'))
            fputs("\\&.", stdout);
        else
            putchar(*c);
    }
}

static void print_between(const char *before, const char *text, const char *after)
{
    fputs(before, stdout);
    print_text(text);
    fputs(after, stdout);
}

void manual_commands(void)
{
    for (const struct command *command = commands; command->name; command++) {
        print_between(".TP\n\\fB", command->name, "\\fR");
        print_between("\\fI", command->operand, "\\fR\n");
        print_between("", command->summary, "\n.IP\n.EX\n");
        for (const char *line = command->examples; *line;) {
            char example[256];
            int length = (int)strcspn(line, "\n");
            TEXT_FORMAT(example, "%.*s", length, line);
            print_between("", text_trim(example), "\n");
            line += length + (line[length] != '\0');
        }
        puts(".EE");
    }
}

struct command_list commands_taking(const struct option *option)
{
    struct command_list list = {""};
    bool all = true;
    for (const struct command *command = commands; command->name; command++)
        if (is_offered(option, command))
            TEXT_APPEND(list.text, "%s%s", list.text[0] ? ", " : "", command->name);
        else
            all = false;
    return all ? (struct command_list){"every command"} : list;
}

static void print_option(const struct option *option)
{
    print_between(".TP\n\\fB\\-\\-", option->name, "\\fR");
    if (option->alias) {
        print_between(", \\fB", alias_dashes(option), "");
        print_between("", option->alias, "\\fR");
    }
    if (option->value_name)
        print_between(" \\fI", option->value_name, "\\fR");
    print_between("\n", option->help, "");
    if (option->fallback)
        print_between(" (default: ", option->fallback, ")");
    putchar('\n');
    print_between(".br\nFor ", commands_taking(option).text, ".\n");
}

void manual_options(void)
{
    for (const struct option *option = options; option < options + OPTION_COUNT; option++) {
        if (option->heading)
            print_between(".SS ", option->heading, "\n");
        if (option->help)
            print_option(option);
    }
}
