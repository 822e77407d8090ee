/* A parsed command line. */
#pragma once

#include "cli/options/options.h"

#include <jansson.h>
#include <string.h>

enum { MAX_VALUES = 128, MAX_OPERANDS = 1000 };

struct value {
    const struct option *given_as; /* NULL if the user did not give it */
    bool present;                  /* given, defaulted or worked out */
    const char *text;
    const char *replaced_text; /* the value that it was given earlier, where that differs; or NULL */
    uint64_t number;           /* also a choice's index */
    size_t count;
    uint64_t numbers[MAX_VALUES];
    const char *texts[MAX_VALUES]; /* of a repeated option, and of any input file; `text` is the last */
};

/* Starts zeroed. It points into the words that it was parsed from. */
struct arguments {
    enum command_id command;
    enum command_id test; /* for `publisher` and the roles of a whole market test, the command whose test it runs */
    char *const *words;   /* after the command's name, ending with NULL */
    const char *operands[MAX_OPERANDS];
    size_t operand_count;
    char *const *trailing; /* the command that `spin` runs; or NULL */
    bool wants_short_help; /* -h, and not --help */
    bool runs_elsewhere;   /* the roles run on other hosts, so the interface and CPUs cannot be checked here */
    bool writes_elsewhere; /* another process writes the output files */
    struct value values[OPTION_COUNT];
};

bool arguments_parse(struct arguments *arguments, enum command_id command, char *const *words, struct error *error);

/* An option that was given a list of variants, as in --transport udp,shmem; or NULL. */
const struct option *arguments_first_list(const struct arguments *arguments);

struct option_rule {
    enum option_id option, other;
    bool needs; /* true: `option` needs `other`; false: it excludes it */
};

bool arguments_check_rules(const struct arguments *arguments, const struct option_rule *rules, size_t count,
                           struct error *error);

/* Every option of the command, under its name with underscores; null where it has no value. */
json_t *arguments_to_config(const struct arguments *arguments);

static inline bool is_given(const struct arguments *arguments, enum option_id id)
{
    return arguments->values[id].given_as != NULL;
}

static inline bool is_list(const struct arguments *arguments, enum option_id id)
{
    return options[id].takes_list && is_given(arguments, id) && strchr(arguments->values[id].text, ',');
}

static inline uint64_t number_of(const struct arguments *arguments, enum option_id id)
{
    return arguments->values[id].number;
}

/* NULL if it has no value. */
static inline const char *text_of(const struct arguments *arguments, enum option_id id)
{
    return arguments->values[id].text;
}
