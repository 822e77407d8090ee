#include "cli/config/market_options.h"

#include "cli/config/defaults.h"
#include "cli/config/file_options.h"

#include <math.h>
#include <sys/param.h>

static bool read_items(struct market_setup *setup, struct arguments *arguments, struct notes *warnings,
                       struct error *error)
{
    const char *path = text_of(arguments, OPTION_ITEM_FILE);
    size_t count = number_of(arguments, OPTION_ITEM_COUNT);
    if (!path) {
        items_make(&setup->items, count, is_given(arguments, OPTION_BY_ORDER) ? MARKET_BY_ORDER : MARKET_PRICE);
        return true;
    }
    /* Without --item-count, a file with fewer items than the default is taken whole. */
    if (!items_load(&setup->items, path, is_given(arguments, OPTION_ITEM_COUNT) ? count : 1, count, error))
        return false;
    if (setup->items.count == count)
        return true;
    arguments_set_number(arguments, OPTION_ITEM_COUNT, setup->items.count);
    notes_add(warnings, "give --item-count to state a number, because %s has only %zu items, which are all taken", path,
              setup->items.count);
    return true;
}

static bool divide_items(struct market_setup *setup, struct arguments *arguments, size_t connections,
                         struct error *error)
{
    size_t count = setup->items.count;
    if (is_given(arguments, OPTION_COMMON_SHARE)) {
        double share = (double)number_of(arguments, OPTION_COMMON_SHARE) / 1e6;
        arguments_set_number(arguments, OPTION_COMMON_ITEM_COUNT,
                             (uint64_t)llround((double)count * share / (share + (double)connections * (1 - share))));
    }
    setup->common_items = number_of(arguments, OPTION_COMMON_ITEM_COUNT);
    if (setup->common_items > count)
        return refuse(error, "--common-item-count %zu is more than the %zu items; lower it, or raise --item-count",
                      setup->common_items, count);
    return setup->common_items > 0 || count >= connections ||
           refuse(error, "%zu items do not go round %zu connections\n  raise --item-count, or give --common-item-count",
                  count, connections);
}

static bool need_template(const struct market_setup *setup, const struct arguments *arguments,
                          enum market_domain domain, enum template_kind kind, const char *purpose, struct error *error)
{
    static const char *const elements[] = {"refreshMsg", "updateMsg", "postMsg", "genMsg"};
    return setup->templates.lists[domain][kind].count > 0 ||
           refuse(error, "%s has no %s for %s, which %s needs\n  add one, or name another --msg-file",
                  text_of(arguments, OPTION_MSG_FILE), elements[kind], domain_name(domain), purpose);
}

static bool check_schedule(const struct market_setup *setup, const struct arguments *arguments, bool posting,
                           struct error *error)
{
    const char *purpose = posting ? "--posting-rate" : "--generic-msg-rate";
    bool any = false;
    for (size_t i = 0; i < setup->items.count; i++) {
        const struct item *item = &setup->items.items[i];
        bool flagged = posting ? item->post : item->generic;
        if (flagged &&
            !need_template(setup, arguments, item->domain, posting ? TEMPLATE_POST : TEMPLATE_GENERIC, purpose, error))
            return false;
        any |= flagged;
    }
    return any ||
           refuse(error,
                  "none of the first %zu items of %s has %s=\"true\", which %s needs\n  flag some, or leave it out",
                  setup->items.count, text_of(arguments, OPTION_ITEM_FILE), posting ? "post" : "generic", purpose);
}

/* An interactive provider does not know what it will be asked for, and offers each domain that it has. */
static bool check_provided(const struct market_setup *setup, const struct arguments *arguments, struct error *error)
{
    bool wanted[MARKET_DOMAINS] = {false};
    for (size_t i = 0; i < setup->items.count; i++)
        wanted[setup->items.items[i].domain] = true;
    for (enum market_domain domain = 0; setup->items.count == 0 && domain < MARKET_DOMAINS; domain++)
        wanted[domain] = setup->templates.lists[domain][TEMPLATE_REFRESH].count > 0;
    wanted[MARKET_PRICE] |= !wanted[MARKET_BY_ORDER];
    bool updates = (setup->updates.rate || setup->steers) && !setup->snapshot, generics = !setup->generics.rate;
    for (enum market_domain domain = 0; domain < MARKET_DOMAINS; domain++) {
        if (wanted[domain] &&
            (!need_template(setup, arguments, domain, TEMPLATE_REFRESH, "every image", error) ||
             (updates && !need_template(setup, arguments, domain, TEMPLATE_UPDATE, "--update-rate", error))))
            return false;
        generics |= wanted[domain] && setup->templates.lists[domain][TEMPLATE_GENERIC].count > 0;
    }
    return generics || need_template(setup, arguments, wanted[MARKET_PRICE] ? MARKET_PRICE : MARKET_BY_ORDER,
                                     TEMPLATE_GENERIC, "--generic-msg-rate", error);
}

bool market_read_inputs(struct market_setup *setup, struct arguments *arguments, struct notes *warnings,
                        struct error *error)
{
    const char *fields = text_of(arguments, OPTION_DICTIONARY), *enums = text_of(arguments, OPTION_ENUM_TYPES);
    bool consumes = market_has(arguments, CONSUMER), provides = market_has(arguments, PROVIDER);
    if (!consumes && !provides)
        return true;
    if (arguments->command == MARKET && !file_options_check_rereadable(arguments, error))
        return false;
    if (fields || enums) {
        setup->dictionary = dictionary_load(fields, enums, error);
        if (!setup->dictionary)
            return false;
    }
    if (!templates_load(&setup->templates, text_of(arguments, OPTION_MSG_FILE), setup->dictionary, error))
        return false;
    dictionary_warn(setup->dictionary, warnings);
    if ((consumes || is_given(arguments, OPTION_NON_INTERACTIVE)) &&
        (!read_items(setup, arguments, warnings, error) ||
         !divide_items(setup, arguments, (size_t)setup->consumers * setup->threads, error)))
        return false;
    return (!provides || check_provided(setup, arguments, error)) &&
           (!consumes || ((!setup->posts.rate || check_schedule(setup, arguments, true, error)) &&
                          (!setup->generics.rate || check_schedule(setup, arguments, false, error))));
}
