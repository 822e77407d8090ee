#include "cli/options/arguments.h"

#include "base/rate.h"
#include "cli/options/lookup.h"
#include "results/model/result.h"

static bool add_number(struct value *value, uint64_t number, struct error *error)
{
    if (value->count == MAX_VALUES)
        return refuse(error, "the list is too long; give at most %d values", MAX_VALUES);
    value->numbers[value->count++] = number;
    return true;
}

static bool parse_number(const struct option *option, const char *text, uint64_t *number, struct error *error)
{
    *number = NUMBER_UNLIMITED;
    struct label with_unit;
    if (option->bare_unit && text[strspn(text, "0123456789.")] == '\0') {
        TEXT_FORMAT(with_unit.text, "%s%s", text, option->bare_unit);
        text = with_unit.text;
    }
    return (option->takes_max && (names_match(text, "max") || names_match(text, "all"))) ||
           number_parse_within(text, option->unit, option->min, option->max, number, error);
}

static bool parse_item(const struct option *option, char *item, struct value *value, struct error *error)
{
    bool doubles = option->unit == UNIT_BYTES && option->min > 0;
    char *dash = (option->unit == UNIT_PLAIN || doubles) && item[0] ? strchr(item + 1, '-') : NULL;
    uint64_t first, last;
    if (dash)
        *dash = '\0';
    if (!parse_number(option, item, &first, error))
        return false;
    if (!dash)
        return add_number(value, first, error);
    if (!number_parse_within(dash + 1, option->unit, first, option->max, &last, error))
        return false;
    for (uint64_t number = first; number <= last; number += doubles ? number : 1)
        if (!add_number(value, number, error))
            return false;
    return true;
}

static bool parse_list(const struct option *option, const char *text, struct value *value, struct error *error)
{
    value->count = 0;
    for (;; text++) {
        size_t length = strcspn(text, ",");
        struct label item;
        if (length >= sizeof item.text)
            return refuse(error, "'%.24s...' is too long for a number; lists take commas, as in 16,64", text);
        TEXT_FORMAT(item.text, "%.*s", (int)length, text);
        if (!parse_item(option, text_trim(item.text), value, error))
            return false;
        text += length;
        if (!*text)
            break;
    }
    value->number = value->numbers[0];
    return true;
}

static bool parse_choice(const struct option *option, const char *text, struct value *value, struct error *error)
{
    char known[256] = "";
    for (size_t i = 0; option->choices[i]; i++) {
        if (names_match(text, option->choices[i])) {
            value->number = i;
            value->text = option->choices[i];
            return true;
        }
        TEXT_APPEND(known, "%s%s", i ? ", " : "", option->choices[i]);
    }
    return refuse(error, "'%s' is not one of: %s", text, known);
}

static bool parse_value(const struct option *option, const char *text, struct value *value, struct error *error)
{
    value->present = true;
    value->text = text;
    if (option->type != TYPE_FLAG && !text[0])
        return refuse(error, "the value is empty; give %s", option->value_name);
    switch (option->type) {
    case TYPE_NUMBER:
        return parse_number(option, text, &value->number, error);
    case TYPE_NUMBERS:
        return parse_list(option, text, value, error);
    case TYPE_CHOICE:
        return parse_choice(option, text, value, error);
    case TYPE_INPUT_FILE:
    case TYPE_TEXTS:
        if (!option_repeats(option))
            value->count = 0;
        if (value->count == MAX_VALUES)
            return refuse(error, "give it at most %d times", MAX_VALUES);
        value->texts[value->count++] = text;
        return true;
    default:
        return true;
    }
}

/* Only counts the values. Each is parsed with the rest of its variant's options. */
static bool parse_variants(enum command_id command, const char *text, struct value *value, struct error *error)
{
    if (!(command & WHOLE_TESTS))
        return refuse(error,
                      "'%.60s' is a list, and this command takes one value\n"
                      "  `latency`, `throughput` and `market` take lists, and show them side by side",
                      text);
    *value = (struct value){.present = true, .text = text, .count = 1};
    for (const char *comma = strchr(text, ','); comma; comma = strchr(comma + 1, ','))
        value->count++;
    return value->count <= MAX_VALUES || refuse(error, "the list is too long; give at most %d values", MAX_VALUES);
}

static bool store(struct arguments *arguments, const struct option *option, const char *text, struct error *error)
{
    struct value *value = &arguments->values[option - options];
    const struct option *earlier = value->given_as;
    const char *earlier_text = value->text;
    bool parsed = option->takes_list && strchr(text, ',') ? parse_variants(arguments->command, text, value, error)
                                                          : parse_value(option, text, value, error);
    if (!parsed) {
        error_prefix(error, "--%s", option->name);
        return false;
    }
    if (earlier == option && !option_repeats(option) && !text_is(earlier_text, value->text))
        value->replaced_text = earlier_text;
    value->given_as = option;
    if (option_is_shorthand(option)) {
        const char *meaning = option->means ? option->means : option->meanings[value->number];
        value = &arguments->values[option->stands_for];
        earlier = value->given_as;
        earlier_text = value->text;
        parse_value(&options[option->stands_for], meaning, value, error);
        value->given_as = option;
    }
    /* An option may be given again to override itself, but two that differ are a mistake. */
    return !earlier || earlier == option || text_is(earlier_text, value->text) ||
           refuse(error, "--%s contradicts --%s; give one of them", option->name, earlier->name);
}

static bool looks_like_option(const char *word)
{
    return word[0] == '-' && word[1] && !strchr("0123456789", word[1]);
}

/* Consumes one option and its value. */
static bool parse_option(struct arguments *arguments, char *const **words, struct error *error)
{
    const char *word = *(*words)++, *equals = strchr(word, '=');
    bool value_follows = **words && !looks_like_option(**words);
    if (text_is(word, "-h") && !value_follows) {
        word = "--help";
        arguments->wants_short_help = true;
    }
    enum command_id takes = arguments->command;
    if (is_given(arguments, OPTION_MEMBER))
        takes = MARKET;
    else if (is_given(arguments, OPTION_WHOLE_TEST))
        takes = PUBLISHER | LATENCY | THROUGHPUT;
    const struct option *option = option_lookup(word, takes, error);
    if (!option)
        return false;
    if (option->type == TYPE_FLAG && equals)
        return refuse(error, "--%s takes no value", option->name);
    if (option->type == TYPE_FLAG)
        return store(arguments, option, "", error);
    if (!equals && !value_follows)
        return refuse(error, "--%s needs a value: --%s %s", option->name, option->name, option->value_name);
    return store(arguments, option, equals ? equals + 1 : *(*words)++, error);
}

static bool applies(const struct arguments *arguments, const struct option *option)
{
    return (option->commands & arguments->test) || option == &options[OPTION_MEMBER] ||
           (!(option->commands & WHOLE_TESTS) && (option->commands & arguments->command));
}

static size_t max_operands(enum command_id command)
{
    if (command == REPORT)
        return MAX_OPERANDS;
    if (command == COMPARE)
        return 2;
    return command & (INSPECT | RUN | CREDENTIALS) ? 1 : 0;
}

bool arguments_parse(struct arguments *arguments, enum command_id command, char *const *words, struct error *error)
{
    arguments->command = command;
    arguments->words = words;
    while (*words) {
        if (command == SPIN && (text_is(*words, "--") || !looks_like_option(*words))) {
            arguments->trailing = words + text_is(*words, "--");
            break;
        }
        if (looks_like_option(*words)) {
            if (!parse_option(arguments, &words, error))
                return false;
        } else if (arguments->operand_count < max_operands(command)) {
            arguments->operands[arguments->operand_count++] = *words++;
        } else if (command == REPORT) {
            return refuse(error, "give at most %d results", MAX_OPERANDS);
        } else {
            return refuse(error,
                          "unexpected '%s': it follows no option that takes a value\n"
                          "  lists take commas, as in --sizes 16,64; --help shows the options",
                          *words);
        }
    }
    for (size_t id = 0; id < OPTION_COUNT; id++)
        if (options[id].fallback && !arguments->values[id].present)
            parse_value(&options[id], options[id].fallback, &arguments->values[id], error);
    arguments->test = command;
    if (command == PUBLISHER || command == TUNE)
        arguments->test = number_of(arguments, OPTION_TEST) ? THROUGHPUT : LATENCY;
    if (is_given(arguments, OPTION_MEMBER))
        arguments->test = MARKET;
    for (enum option_id id = 0; id < OPTION_COUNT; id++)
        if (is_given(arguments, id) && !applies(arguments, &options[id]))
            refuse(error, "--%s has no meaning in a %s test\n  leave it out, or change --test", options[id].name,
                   text_of(arguments, OPTION_TEST));
    return !error_is_set(error);
}

const struct option *arguments_first_list(const struct arguments *arguments)
{
    for (enum option_id id = 0; id < OPTION_COUNT; id++)
        if (is_list(arguments, id))
            return &options[id];
    return NULL;
}

bool arguments_check_rules(const struct arguments *arguments, const struct option_rule *rules, size_t count,
                           struct error *error)
{
    for (size_t i = 0; i < count; i++)
        if (is_given(arguments, rules[i].option) && is_given(arguments, rules[i].other) != rules[i].needs)
            return refuse(error,
                          rules[i].needs ? "--%s has no effect without --%s"
                                         : "--%s does not go with --%s; give one of them",
                          options[rules[i].option].name, options[rules[i].other].name);
    return true;
}

static json_t *number_to_json(const struct option *option, uint64_t number)
{
    if (number == NUMBER_UNLIMITED)
        return json_string("max");
    if (option->unit == UNIT_RATE)
        return json_rate(rate_in_hertz(number));
    return option->unit == UNIT_PERCENT ? json_real((double)number / 10000) : json_integer((json_int_t)number);
}

static json_t *value_to_json(const struct option *option, const struct value *value)
{
    if (option->type == TYPE_FLAG)
        return json_boolean(value->present);
    if (option->type == TYPE_NUMBERS && option->usually_one && value->count == 1)
        return number_to_json(option, value->number);
    if (option->type == TYPE_NUMBERS || option->type == TYPE_TEXTS || (option->several_files && value->count > 1)) {
        json_t *list = json_array();
        for (size_t i = 0; i < value->count; i++)
            json_array_append_new(list, option_repeats(option) ? json_text(value->texts[i])
                                                               : number_to_json(option, value->numbers[i]));
        return list;
    }
    if (!value->present)
        return json_null();
    return option->type == TYPE_NUMBER ? number_to_json(option, value->number) : json_text(value->text);
}

json_t *arguments_to_config(const struct arguments *arguments)
{
    json_t *config = json_object();
    for (size_t id = 0; id < OPTION_COUNT; id++) {
        const struct option *option = &options[id];
        if (!(option->commands & arguments->test) || !option->help || option_is_shorthand(option) || id == OPTION_HELP)
            continue;
        struct label key;
        TEXT_COPY(key.text, option->name);
        for (char *dash = strchr(key.text, '-'); dash; dash = strchr(dash, '-'))
            *dash = '_';
        json_object_set_new(config, key.text, value_to_json(option, &arguments->values[id]));
    }
    return config;
}
