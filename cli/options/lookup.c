#include "cli/options/lookup.h"

#include "cli/options/suggestions.h"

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

const struct option *option_lookup(const char *word, enum command_id command, struct error *error)
{
    struct label name;
    TEXT_FORMAT(name.text, "%.*s", (int)strcspn(word, "="), word);
    for (const struct option *option = options; option < options + OPTION_COUNT; option++) {
        if (!names_match(name.text, option->name) && !(option->alias && names_match(name.text, option->alias)))
            continue;
        if (option_commands(option) & command)
            return option;
        suggestions_refuse(name.text, option, command, error);
        return NULL;
    }
    suggestions_refuse(name.text, NULL, command, error);
    return NULL;
}
