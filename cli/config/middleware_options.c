#include "cli/config/middleware_options.h"
#include "cli/config/defaults.h"

#include <stdlib.h>
#include <unistd.h>

static const enum option_id settings_options[] = {[MIDDLEWARE_CYCLONE] = OPTION_CYCLONE_CONFIG,
                                                  [MIDDLEWARE_FASTDDS] = OPTION_FASTDDS_CONFIG,
                                                  [MIDDLEWARE_ZENOH] = OPTION_ZENOH_CONFIG};

static bool check_crossing(const struct middleware *middleware, struct error *error)
{
    if (middleware->id == middleware->subscribers_id ||
        (middleware->id != MIDDLEWARE_ZENOH && middleware->subscribers_id != MIDDLEWARE_ZENOH))
        return true;
    return refuse(error,
                  "Zenoh is not a DDS, so it cannot talk to one\n"
                  "  --subscriber-middleware crosses cyclone and fastdds; for Zenoh, give only --middleware zenoh");
}

/* An end that follows another cannot know yet which of its files it will need. */
static bool check_settings_are_used(const struct middleware *middleware, const struct arguments *arguments,
                                    struct error *error)
{
    if (common_options_follows_another_end(arguments) && !middleware->id_is_stated)
        return true;
    for (enum middleware_id id = 0; id < MIDDLEWARE_COUNT; id++)
        if (is_given(arguments, settings_options[id]) && id != middleware->id && id != middleware->subscribers_id)
            return refuse(error, "--%s has no effect on %s\n  leave it out, or give --middleware %s",
                          options[settings_options[id]].name, middleware_titles[middleware->id], middleware_names[id]);
    return true;
}

bool middleware_options_read(struct middleware *middleware, struct arguments *arguments, struct error *error)
{
    middleware->id_is_stated = is_given(arguments, OPTION_MIDDLEWARE);
    middleware->id = middleware->subscribers_id = (enum middleware_id)number_of(arguments, OPTION_MIDDLEWARE);
    if (is_given(arguments, OPTION_SUBSCRIBER_MIDDLEWARE))
        middleware->subscribers_id = (enum middleware_id)number_of(arguments, OPTION_SUBSCRIBER_MIDDLEWARE);
    middleware->receive_is_stated = is_given(arguments, OPTION_RECEIVE);
    middleware->receive = (enum receive_mode)number_of(arguments, OPTION_RECEIVE);
    middleware->config_paths[MIDDLEWARE_FASTDDS] = text_of(arguments, OPTION_FASTDDS_CONFIG);
    middleware->config_paths[MIDDLEWARE_ZENOH] = text_of(arguments, OPTION_ZENOH_CONFIG);
    middleware->direct_write = is_given(arguments, OPTION_DIRECT_WRITE);
    middleware->preset_is_stated = is_given(arguments, OPTION_PRESET);
    if (middleware->preset_is_stated)
        middleware->preset = (enum preset)number_of(arguments, OPTION_PRESET);
    else
        middleware->preset = is_given(arguments, settings_options[middleware->id]) ? PRESET_STOCK : PRESET_TUNED;
    arguments_set_text(arguments, OPTION_PRESET, preset_names[middleware->preset]);
    return check_crossing(middleware, error) && check_settings_are_used(middleware, arguments, error);
}

/* ddsweep keeps Fast DDS from reading these, since a run would otherwise change with the shell and the folder. */
void middleware_options_warn(const struct middleware *middleware, struct notes *warnings)
{
    static const char *const variables[] = {"FASTRTPS_DEFAULT_PROFILES_FILE", "FASTDDS_DEFAULT_PROFILES_FILE"};
    static const char *const files[] = {"DEFAULT_FASTRTPS_PROFILES.xml", "DEFAULT_FASTDDS_PROFILES.xml"};
    if ((middleware->id != MIDDLEWARE_FASTDDS && middleware->subscribers_id != MIDDLEWARE_FASTDDS) ||
        middleware->config_paths[MIDDLEWARE_FASTDDS])
        return;
    for (size_t i = 0; i < COUNT_OF(variables); i++) {
        const char *value = getenv(variables[i]);
        if (value && value[0])
            notes_add(warnings,
                      "to measure your own profiles, add --fastdds-config \"$%s\", because %s is set and not used",
                      variables[i], variables[i]);
        if (access(files[i], F_OK) == 0)
            notes_add(warnings,
                      "to measure your own profiles, add --fastdds-config %s, because %s is here and not used",
                      files[i], files[i]);
    }
}

static bool check_links(const struct run_config *config, const struct transport *transport, enum middleware_id id,
                        struct error *error)
{
    for (enum reliability reliability = BEST_EFFORT; reliability <= RELIABLE; reliability++) {
        struct link_spec spec = run_config_spec(config, reliability);
        spec.middleware.id = id;
        if (run_config_has(config, reliability) && transport->check && !transport->check(&spec, error))
            return false;
    }
    return true;
}

bool middleware_options_check(const struct run_config *config, struct error *error)
{
    const struct middleware *middleware = &config->middleware;
    if (middleware->subscribers_id != middleware->id &&
        (config->transport->traits & (IS_DDS | USES_SOCKETS | USES_TCP)) != (IS_DDS | USES_SOCKETS))
        return refuse(error,
                      "two DDSs have only UDP in common, so --subscriber-middleware does not go with %s\n"
                      "  give --transport udp or multicast",
                      config->transport->name);
    if (!check_links(config, config->transport, middleware->id, error))
        return false;
    if (middleware->subscribers_id == middleware->id)
        return true;
    /* Subscribers on other hosts may have a module that this one lacks. Each end checks its own link again. */
    const struct transport *theirs =
        transport_choose(middleware->subscribers_id, config->transport->name, &(struct error){0});
    return !theirs || check_links(config, theirs, middleware->subscribers_id, error);
}
