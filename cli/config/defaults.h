/* How cli/config records an option's effective value. No other room changes the arguments. */
#pragma once

#include "cli/options/arguments.h"

/* Records a value that the user did not give, or gave in another form. */
static inline void arguments_set_number(struct arguments *arguments, enum option_id id, uint64_t number)
{
    arguments->values[id].present = true;
    arguments->values[id].number = number;
}

static inline void arguments_set_text(struct arguments *arguments, enum option_id id, const char *text)
{
    arguments->values[id].present = text != NULL;
    arguments->values[id].text = text;
}

/* Records the number, unless the user gave one. */
static inline void arguments_default(struct arguments *arguments, enum option_id id, uint64_t number)
{
    struct value *value = &arguments->values[id];
    if (is_given(arguments, id))
        return;
    arguments_set_number(arguments, id, number);
    value->numbers[0] = number;
    value->count = 1;
}

/* Treats the option as given, because the option `source` implies it. */
static inline void arguments_imply(struct arguments *arguments, enum option_id id, enum option_id source)
{
    arguments->values[id].given_as = &options[source];
}
