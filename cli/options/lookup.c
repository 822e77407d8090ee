#include "cli/options/lookup.h"

#include "cli/options/command_table.h"

#include <ctype.h>

static struct label fold(const char *name)
{
    struct label folded = {""};
    for (size_t length = 0; *name && length < sizeof folded.text - 1; name++)
        if (*name != '-' && *name != '_')
            folded.text[length++] = (char)tolower((unsigned char)*name);
    return folded;
}

bool names_match(const char *a, const char *b)
{
    return text_is(fold(a).text, fold(b).text);
}

unsigned names_distance(const char *a, const char *b)
{
    struct label first = fold(a), second = fold(b);
    /* The start of a name is nearer to it than any mistyping of another. */
    if (strlen(first.text) >= 3 && strncmp(first.text, second.text, strlen(first.text)) == 0)
        return 1;
    return text_distance(first.text, second.text);
}

static void refuse_unknown(const char *name, enum command_id command, struct error *error)
{
    const struct option *nearest = &options[OPTION_HELP];
    for (const struct option *option = options; option < options + OPTION_COUNT; option++)
        if ((option->commands & command) && option->help &&
            names_distance(name, option->name) < names_distance(name, nearest->name))
            nearest = option;
    refuse(error, "unknown option %s; the nearest is --%s\n  `ddsweep %s --help` lists them all", name, nearest->name,
           command_name(command));
}

static void refuse_misplaced(const struct option *option, enum command_id command, struct error *error)
{
    char owners[512] = "";
    for (const struct command *owner = commands; owner->name; owner++)
        if (option->commands & owner->id)
            TEXT_APPEND(owners, "%s`ddsweep %s`", owners[0] ? " or " : "", owner->name);
    refuse(error, "--%s has no meaning for `ddsweep %s`\n  give it to %s", option->name, command_name(command), owners);
}

/* The first refusal is the one shown, so a vendor's name gets its own cure before any general one. */
static void refuse_foreign(const char *name, const char *where, struct error *error)
{
    for (const struct foreign_option *foreign = foreign_options; foreign->name; foreign++)
        if (names_match(name, foreign->name))
            refuse(error, "%s has no meaning %s\n  use %s", name, where, foreign->instead);
}

const struct option *option_lookup(const char *word, enum command_id command, struct error *error)
{
    struct label name;
    TEXT_FORMAT(name.text, "%.*s", (int)strcspn(word, "="), word);
    for (const struct option *option = options; option < options + OPTION_COUNT; option++) {
        if (!names_match(name.text, option->name) && !(option->alias && names_match(name.text, option->alias)))
            continue;
        if (option->commands & command)
            return option;
        refuse_foreign(name.text, "for this command", error);
        refuse_misplaced(option, command, error);
        return NULL;
    }
    refuse_foreign(name.text, "in ddsweep", error);
    refuse_unknown(name.text, command, error);
    return NULL;
}
