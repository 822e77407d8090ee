#include "packaging/parts.h"

#include "transport/transport.h"

#include <stdio.h>

/* What can stand as an option's value or a command's operand: some words, and what the shell can find itself. */
enum source { NOTHING, FILES, FOLDERS, HOSTS, INTERFACES };

struct offer {
    char words[512];
    enum source source;
};

static const struct {
    const char *bash, *zsh;
} sources[] = {
    [NOTHING] = {"nothing", " "},
    [FILES] = {"files", "_files"},
    [FOLDERS] = {"folders", "_files -/"},
    [HOSTS] = {"hosts", "_hosts"},
    [INTERFACES] = {"interfaces", "_net_interfaces"},
};

static void add_word(struct offer *offer, const char *word)
{
    TEXT_APPEND(offer->words, "%s%s", offer->words[0] ? " " : "", word);
}

static struct offer value_offer(const struct option *option)
{
    struct offer offer = {""};
    for (const char *const *choice = option->choices; choice && *choice; choice++)
        add_word(&offer, *choice);
    for (size_t i = 0; option == &options[OPTION_TRANSPORT] && transports[i]; i++)
        add_word(&offer, transports[i]->name);
    if (option == &options[OPTION_PAYLOAD])
        add_word(&offer, "zeros random");
    if (option->takes_max)
        add_word(&offer, "max");
    if (option->type == TYPE_INPUT_FILE || option->type == TYPE_OUTPUT_FILE)
        offer.source = FILES;
    else if (strstr(option->value_name, "FOLDER"))
        offer.source = FOLDERS;
    else if (text_is(option->value_name, "HOST"))
        offer.source = HOSTS;
    else if (option == &options[OPTION_NIC])
        offer.source = INTERFACES;
    return offer;
}

static enum source operand_source(const struct command *command)
{
    if (!command->operand[0])
        return NOTHING;
    return strstr(command->operand, "FOLDER") ? FOLDERS : FILES;
}

void bash_commands(void)
{
    for (const struct command *command = commands; command->name; command++) {
        printf("    %s) source=%s options='", command->name, sources[operand_source(command)].bash);
        for (const struct option *option = options; option < options + OPTION_COUNT; option++)
            if (is_offered(option, command))
                printf(" --%s", option->name);
        puts("' ;;");
    }
    fputs("    *) commands='", stdout);
    for (const struct command *command = commands; command->name; command++)
        printf(" %s", command->name);
    puts("' ;;");
}

static void print_without_dashes(const char *name)
{
    for (; *name; name++)
        if (*name != '-')
            putchar(*name);
}

void bash_values(void)
{
    for (const struct option *option = options; option < options + OPTION_COUNT; option++) {
        if (!option->help || option->type == TYPE_FLAG)
            continue;
        struct offer offer = value_offer(option);
        fputs("      ", stdout);
        print_without_dashes(option->name);
        if (option->alias) {
            fputs(" | ", stdout);
            print_without_dashes(option->alias);
        }
        printf(") source=%s words='%s' ;;\n", sources[offer.source].bash, offer.words);
    }
}

/* Within single quotes, and with a backslash before each of `special`. */
static void print_escaped(const char *text, const char *special)
{
    for (; *text; text++)
        if (*text == '\'')
            fputs("'\\''", stdout);
        else
            printf("%s%c", strchr(special, *text) ? "\\" : "", *text);
}

void zsh_summaries(void)
{
    for (const struct command *command = commands; command->name; command++) {
        printf("  '%s:", command->name);
        print_escaped(command->summary, "\\");
        puts("'");
    }
}

static void print_zsh_option(const struct option *option)
{
    printf("    '%s--%s%s[", option_repeats(option) ? "*" : "", option->name, option->type == TYPE_FLAG ? "" : "=");
    print_escaped(option->help, "\\[]");
    putchar(']');
    if (option->type != TYPE_FLAG) {
        struct offer offer = value_offer(option);
        putchar(':');
        print_escaped(option->value_name, "\\:");
        if (offer.words[0] && offer.source != NOTHING)
            printf(":{_alternative \"words\\:word\\:(%s)\" \"others\\:other\\:%s\"}", offer.words,
                   sources[offer.source].zsh);
        else if (offer.words[0])
            printf(":(%s)", offer.words);
        else
            printf(":%s", sources[offer.source].zsh);
    }
    puts("'");
}

void zsh_commands(void)
{
    for (const struct command *command = commands; command->name; command++) {
        printf("  %s) specs=(\n", command->name);
        for (const struct option *option = options; option < options + OPTION_COUNT; option++)
            if (is_offered(option, command))
                print_zsh_option(option);
        if (operand_source(command) != NOTHING)
            printf("    '*:%s:%s'\n", command->operand + 1, sources[operand_source(command)].zsh);
        puts("  ) ;;");
    }
}
