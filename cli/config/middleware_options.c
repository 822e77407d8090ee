#include "cli/config/middleware_options.h"
#include "cli/config/defaults.h"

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

bool middleware_options_check(const struct run_config *config, struct error *error)
{
    const struct middleware *middleware = &config->middleware;
    if (middleware->subscribers_id != middleware->id &&
        (config->transport->traits & (IS_DDS | USES_SOCKETS | USES_TCP)) != (IS_DDS | USES_SOCKETS))
        return refuse(error,
                      "two DDSs have only UDP in common, so --subscriber-middleware does not go with %s\n"
                      "  give --transport udp or multicast",
                      config->transport->name);
    for (enum reliability reliability = BEST_EFFORT; reliability <= RELIABLE; reliability++) {
        struct link_spec spec = run_config_spec(config, reliability);
        if (run_config_has(config, reliability) && config->transport->check && !config->transport->check(&spec, error))
            return false;
    }
    return true;
}
