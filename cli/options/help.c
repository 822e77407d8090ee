#include "cli/options/help.h"

#include "base/versions.h"
#include "transport/modules/module.h"

enum { WIDTH = 100, OPTION_COLUMN = 28, COMMAND_COLUMN = 14 };

/* The cursor is already at `indent`. */
static void print_wrapped(FILE *out, const char *text, int indent)
{
    size_t room = (size_t)(WIDTH - indent);
    while (strlen(text) > room) {
        const char *space = memrchr(text, ' ', room + 1);
        if (!space)
            break;
        fprintf(out, "%.*s\n%*s", (int)(space - text), text, indent, "");
        text = space + 1;
    }
    fprintf(out, "%s\n", text);
}

void help_overview(FILE *out)
{
    fputs("ddsweep measures what a message costs between a publisher and its subscribers.\n\n"
          "Usage: ddsweep COMMAND [OPTION...]\n\n",
          out);
    for (const struct command *command = commands; command->name; command++) {
        fprintf(out, "  %-*s", COMMAND_COLUMN - 2, command->name);
        print_wrapped(out, command->summary, COMMAND_COLUMN);
    }
    fputs("\nStart with `ddsweep latency`. `ddsweep COMMAND -h` has examples, and --help every option.\n"
          "`ddsweep --version` shows its version, and each library's.\n"
          "Exit codes: 0 success, 1 the run failed, 2 bad usage or input, 3 a check failed,\n"
          "128 + the signal if interrupted.\n",
          out);
}

/* A subscriber or consumer takes what it is not given from the end that it connects to. */
static const char *default_of(const struct option *option, enum command_id command)
{
    ptrdiff_t id = option - options;
    if (command == SUBSCRIBER && id != OPTION_COOKIE && id != OPTION_DOMAIN_ID)
        return "the publisher's";
    return command == CONSUMER && id == OPTION_TRANSPORT ? "the provider's or hub's" : option->fallback;
}

static void print_option(FILE *out, const struct option *option, enum command_id command)
{
    char usage[64], text[512];
    TEXT_FORMAT(usage, "--%s %s", option->name, option->value_name ? option->value_name : "");
    TEXT_COPY(text, option->help);
    if (option->takes_list && (command & WHOLE_TESTS))
        TEXT_APPEND(text, "; a list, with commas, measures each and shows them side by side");
    if (option->fallback)
        TEXT_APPEND(text, " (default: %s)", default_of(option, command));
    if (strlen(usage) > OPTION_COLUMN - 3)
        fprintf(out, "  %s\n%*s", usage, OPTION_COLUMN, "");
    else
        fprintf(out, "  %-*s ", OPTION_COLUMN - 3, usage);
    print_wrapped(out, text, OPTION_COLUMN);
}

/* These exist only so that another tool's command lines run unchanged. */
static bool is_vendors(const struct option *option)
{
    ptrdiff_t id = option - options;
    return id == OPTION_CONN_TYPE || id == OPTION_ENCRYPTED_CONN_TYPE || id == OPTION_BUSY_READ ||
           id == OPTION_APP_TYPE;
}

static void print_vendors_spellings(FILE *out, enum command_id command)
{
    char text[1024] = "Names match whatever their dashes, underscores and letter case: -numIter is --num-iter.";
    const char *separator = " Also, ";
    fputs("\nOther tools' spellings:\n", out);
    for (const struct option *option = options; option < options + OPTION_COUNT; option++) {
        if (!(option_commands(option) & command))
            continue;
        if (is_vendors(option))
            print_option(out, option, command);
        if (option->alias) {
            TEXT_APPEND(text, "%s-%s is --%s", separator, option->alias, option->name);
            separator = ", ";
        }
    }
    if (separator[0] == ',')
        TEXT_APPEND(text, ".");
    print_wrapped(out, text, 0);
}

void help_command(FILE *out, const struct command *command)
{
    if (command->id == SPIN)
        fprintf(out, "Usage: ddsweep %s [OPTION...]%s\n", command->name, command->operand);
    else
        fprintf(out, "Usage: ddsweep %s%s [OPTION...]\n", command->name, command->operand);
    print_wrapped(out, command->summary, 0);
    fprintf(out, "\nExamples:\n%s", command->examples);
    const char *heading = NULL;
    for (const struct option *option = options; option < options + OPTION_COUNT; option++) {
        if (option->heading)
            heading = option->heading;
        if (!(option_commands(option) & command->id) || !option->help || is_vendors(option))
            continue;
        if (heading)
            fprintf(out, "\n%s:\n", heading);
        heading = NULL;
        print_option(out, option, command->id);
    }
    print_vendors_spellings(out, command->id);
}

/* Two words, as on the lines of the versions. */
static void list_parts(FILE *out, const char *heading, bool present)
{
    char names[128] = "";
    for (enum part part = 0; part < PART_COUNT; part++)
        if ((part_is_linked(part) || module_is_installed(part)) == present)
            TEXT_APPEND(names, "%s%s", names[0] ? "," : "", part_name(part));
    fprintf(out, "%s %s\n", heading, names[0] ? names : "none");
}

void help_version(FILE *out)
{
    json_t *versions = versions_describe(), *version;
    const char *name;
    json_object_foreach(versions, name, version)
        fprintf(out, "%s %s\n", name, json_string_value(version));
    json_decref(versions);
    list_parts(out, "parts", true);
    list_parts(out, "missing-parts", false);
}
