#include "cli/plan/variant.h"

#include "cli/options/to_argv.h"

static bool uses(const struct variant *variant, enum middleware_id id)
{
    const char *subscribers = text_of(variant->arguments, OPTION_SUBSCRIBER_MIDDLEWARE);
    return text_is(variant->values[OPTION_MIDDLEWARE], middleware_names[id]) ||
           (subscribers && text_is(subscribers, middleware_names[id]));
}

/* Without --transport, a settings file may choose it. The variant's own checks then judge the option. */
static bool has_traits(const struct variant *variant, unsigned traits)
{
    return !variant->transport || (variant->transport->traits & traits) == traits;
}

/* A group would turn udp into a second multicast. */
static bool takes_group(const struct variant *variant)
{
    return has_traits(variant, CAN_MULTICAST) &&
           (!variant->multicast_is_listed || !text_is(variant->transport->name, "udp"));
}

static bool multicasts(const struct variant *variant)
{
    if (is_given(variant->arguments, OPTION_MCAST_RCV_ADDR))
        return takes_group(variant);
    return !variant->transport || text_is(variant->transport->name, "multicast");
}

static bool needs_credentials(const struct variant *variant)
{
    return has_traits(variant, USES_TLS) || number_of(variant->arguments, OPTION_SECURE) != PROTECTION_NONE ||
           is_given(variant->arguments, OPTION_SECURE_CONTROL);
}

/* Only options that set up a path are withheld. One that shapes the load, such as --topics, goes to every variant, and
 * a variant that cannot do it is skipped: it would otherwise be compared on an easier test. */
bool variant_takes(const struct variant *variant, enum option_id id)
{
    bool has_middleware = has_traits(variant, IS_MIDDLEWARE);
    switch (id) {
    case OPTION_CYCLONE_CONFIG:
        return has_middleware && uses(variant, MIDDLEWARE_CYCLONE);
    case OPTION_FASTDDS_CONFIG:
        return has_middleware && uses(variant, MIDDLEWARE_FASTDDS);
    case OPTION_ZENOH_CONFIG:
        return has_middleware && uses(variant, MIDDLEWARE_ZENOH);
    case OPTION_RECEIVE: /* Zenoh's callback is its listener */
        return has_middleware &&
               !(uses(variant, MIDDLEWARE_ZENOH) && text_is(variant->values[id], receive_names[RECEIVE_LISTENER]));
    case OPTION_MIDDLEWARE:
    case OPTION_SUBSCRIBER_MIDDLEWARE:
    case OPTION_PRESET:
    case OPTION_HISTORY:
    case OPTION_MAX_SAMPLES:
    case OPTION_QOS_FILE:
    case OPTION_QOS_PROFILE:
    case OPTION_QOS_TOPIC:
        return has_middleware;
    case OPTION_ZERO_COPY:
        return !variant->transport || text_is(variant->transport->name, "shmem");
    case OPTION_MCAST_RCV_ADDR:
        return takes_group(variant);
    case OPTION_MULTICAST_TTL:
        return multicasts(variant);
    case OPTION_PROXY:
        return has_traits(variant, USES_HTTP);
    case OPTION_CREDENTIALS:
    case OPTION_CERT:
    case OPTION_KEY:
    case OPTION_CASTORE:
        return needs_credentials(variant);
    case OPTION_SEND_BUF_SIZE:
    case OPTION_RECV_BUF_SIZE:
    case OPTION_HIGH_WATER_MARK:
    case OPTION_TCP_DELAY:
    case OPTION_NO_VERIFY:
        return has_traits(variant, options[id].needs);
    default:
        return true;
    }
}

/* A settings file makes `stock` the default. Were that for its own middleware alone, the others would be the tuned
 * ones. */
static bool follows_another_to_stock(const struct variant *variant)
{
    static const enum option_id files[] = {[MIDDLEWARE_CYCLONE] = OPTION_CYCLONE_CONFIG,
                                           [MIDDLEWARE_FASTDDS] = OPTION_FASTDDS_CONFIG,
                                           [MIDDLEWARE_ZENOH] = OPTION_ZENOH_CONFIG};
    bool any_file = false, own_file = false;
    for (enum middleware_id id = 0; id < MIDDLEWARE_COUNT; id++) {
        any_file |= is_given(variant->arguments, files[id]);
        own_file |= is_given(variant->arguments, files[id]) &&
                    text_is(variant->values[OPTION_MIDDLEWARE], middleware_names[id]);
    }
    return any_file && !own_file && !is_given(variant->arguments, OPTION_PRESET) &&
           is_list(variant->arguments, OPTION_MIDDLEWARE) && variant_takes(variant, OPTION_PRESET);
}

static void add_options(struct command_line *line, const struct variant *variant)
{
    const struct arguments *arguments = variant->arguments;
    for (enum option_id id = 0; id < OPTION_COUNT; id++) {
        bool is_for_the_series = options[id].type == TYPE_OUTPUT_FILE || id == OPTION_LABEL || id == OPTION_QUIET;
        if (arguments->values[id].given_as != &options[id] || is_for_the_series || !variant_takes(variant, id))
            continue;
        if (options[id].takes_list)
            command_line_add(line, "--%s=%s", options[id].name, variant->values[id]);
        else
            to_argv_option(line, arguments, id);
    }
    if (follows_another_to_stock(variant))
        command_line_add(line, "--preset=%s", preset_names[PRESET_STOCK]);
}

struct cell variant_to_cell(const struct variant *variant, const enum option_id *order, size_t count)
{
    const struct arguments *arguments = variant->arguments;
    const char *test = command_name(arguments->command), *separator = "";
    struct cell cell = {command_find(test), .origin = json_pack("{ss s{}}", FIELD_TEST->key, test, FIELD_AXES->key),
                        .repeat = is_given(arguments, OPTION_REPEAT) ? number_of(arguments, OPTION_REPEAT) : 1};
    add_options(&cell.options, variant);
    if (is_given(arguments, OPTION_LABEL))
        TEXT_FORMAT(cell.label, "%.160s: ", text_of(arguments, OPTION_LABEL));
    for (const enum option_id *id = order; id < order + count; id++) {
        bool is_chosen = *id == OPTION_TRANSPORT || *id == OPTION_WAIT || has_traits(variant, IS_MIDDLEWARE);
        if (!is_list(arguments, *id) || !is_chosen)
            continue;
        TEXT_APPEND(cell.label, "%s%s", separator, variant->values[*id]);
        json_put_text(get(cell.origin, FIELD_AXES), options[*id].name, variant->values[*id]);
        separator = ", ";
    }
    return cell;
}
