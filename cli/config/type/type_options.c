#include "cli/config/type/type_options.h"

#include "base/number.h"
#include "transport/cyclone/typed/fit.h"

#include <inttypes.h>
#include <sys/stat.h>

static bool check_combination(const struct middleware *middleware, const struct arguments *arguments,
                              struct error *error)
{
    const struct {
        enum option_id id;
        bool is_used;
        const char *reason;
    } rivals[] = {
        {OPTION_ZERO_COPY, is_given(arguments, OPTION_ZERO_COPY), "a loaned sample is not serialized"},
        {OPTION_TOUCH, is_given(arguments, OPTION_TOUCH), "serializing already writes and reads every member"},
        {OPTION_PAYLOAD, is_given(arguments, OPTION_PAYLOAD), "the members are filled from a fixed seed"},
        {OPTION_COMPRESSION_TYPE, number_of(arguments, OPTION_COMPRESSION_TYPE) != 0, "only octets are compressed"},
        {OPTION_PACK, number_of(arguments, OPTION_PACK) > 1, "a sample holds one message of the type"},
        {OPTION_PERSIST, number_of(arguments, OPTION_PERSIST) != ddsweep_NOT_PERSISTED, "stores keep only octets"},
        {OPTION_APP_TYPE, is_given(arguments, OPTION_APP_TYPE), "there each end chooses its own size"},
    };
    enum middleware_id other = middleware->id == MIDDLEWARE_CYCLONE ? middleware->subscribers_id : middleware->id;
    if (other != MIDDLEWARE_CYCLONE)
        return refuse(error,
                      "--type is for Cyclone DDS; on %s, ddsweep sends only plain octets\n"
                      "  leave it out, or give --middleware cyclone",
                      middleware_titles[other]);
    for (size_t i = 0; i < COUNT_OF(rivals); i++)
        if (rivals[i].is_used)
            return refuse(error, "--type does not go with --%s: %s\n  give one of them", options[rivals[i].id].name,
                          rivals[i].reason);
    return true;
}

struct type_request type_options_request(const struct arguments *arguments)
{
    const struct value *includes = &arguments->values[OPTION_INCLUDE];
    return (struct type_request){text_of(arguments, OPTION_TYPE), includes->texts, includes->count,
                                 text_of(arguments, OPTION_GROW)};
}

bool type_options_read(struct common_config *common, const struct arguments *arguments, struct error *error)
{
    static const struct option_rule rules[] = {{OPTION_INCLUDE, OPTION_TYPE, true}, {OPTION_GROW, OPTION_TYPE, true}};
    if (!arguments_check_rules(arguments, rules, COUNT_OF(rules), error))
        return false;
    if (!is_given(arguments, OPTION_TYPE))
        return true;
    if (!check_combination(&common->middleware, arguments, error))
        return false;
    struct type_request request = type_options_request(arguments);
    struct stat status;
    for (size_t i = 0; i < request.include_count; i++)
        if (stat(request.includes[i], &status) != 0 || !S_ISDIR(status.st_mode))
            return refuse(error, "--include: %s is not a folder\n  give the option once for each folder to search",
                          request.includes[i]);
    common->type = user_type_load(&request, &common->warnings, error);
    return common->type && fit_smallest(common->type, &(struct fit){0}, error);
}

static bool check_instances(const struct user_type *type, uint64_t instances, struct error *error)
{
    struct filled filled;
    bool made = filled_make(&filled, type, 1, error);
    struct key_slot key = filled.key;
    filled_free(&filled);
    if (made && key.length == 0)
        return refuse(error,
                      "--instances needs a key that is a whole number or a string, and %s has none\n"
                      "  mark one with @key, or leave --instances out",
                      type->name);
    return made && (instances <= key_slot_capacity(key) ||
                    refuse(error, "the first key of %s tells only %" PRIu64 " instances apart\n  lower --instances",
                           type->name, key_slot_capacity(key)));
}

static void warn_of_size(const struct user_type *type, struct fit fit, size_t asked, struct notes *warnings)
{
    const struct growth *growth = &type->growth;
    if (!growth->paths[0] && asked != fit.size)
        notes_add(warnings, "%s does not grow, so it is measured only at its own size, %zu bytes with the header%s%s",
                  type->name, fit.size, growth->offered[0] ? "; --grow can name " : "", growth->offered);
    else if (fit.size > asked)
        notes_add(warnings, "%s has at least %zu bytes with the header, so that stands for the sizes below it",
                  type->name, fit.size);
    else if (fit.is_largest && fit.size < asked)
        notes_add(warnings, "%s reaches its bound at %zu bytes, so that stands for the sizes above it", growth->paths,
                  fit.size);
}

bool type_options_fit_sizes(struct run_config *config, struct notes *warnings, const struct arguments *arguments,
                            struct error *error)
{
    const struct user_type *type = config->type;
    struct fit smallest;
    if (!type)
        return true;
    if (!fit_smallest(type, &smallest, error) ||
        (is_given(arguments, OPTION_INSTANCES) &&
         !check_instances(type, number_of(arguments, OPTION_INSTANCES), error)))
        return false;
    bool stated = is_given(arguments, OPTION_SIZES) || is_given(arguments, OPTION_MIN_SIZE) ||
                  is_given(arguments, OPTION_MAX_SIZE);
    size_t asked_count = config->size_count;
    config->size_count = 0;
    for (size_t i = 0; i < asked_count; i++) {
        struct fit fit = fit_within(type, smallest, config->sizes[i]);
        size_t earlier = 0;
        if (stated)
            warn_of_size(type, fit, config->sizes[i], warnings);
        while (earlier < config->size_count && config->sizes[earlier] != fit.size)
            earlier++;
        if (earlier == config->size_count)
            config->sizes[config->size_count++] = fit.size;
    }
    return true;
}
