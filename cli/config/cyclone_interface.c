#include "cli/config/cyclone_interface.h"

#include "cli/config/defaults.h"

#include <stdlib.h>
#include <strings.h>

#define INTERFACE "General/Interfaces/NetworkInterface"
#define OLD_INTERFACES "General/NetworkInterfaceAddress"

enum { MAX_CANDIDATES = 32, LOOPBACK_PRIORITY = 2 /* Cyclone's default, and 0 for the others */ };

struct candidate {
    char path[96], name[256]; /* the name may be an address */
    long priority;
    bool is_required;
};

struct candidates {
    struct candidate each[MAX_CANDIDATES];
    size_t count;
};

static const char *attribute_beside(const json_t *settings, const char *path, const char *attribute)
{
    char sibling[128];
    TEXT_FORMAT(sibling, "%.*s@%s]", (int)strcspn(path, "@"), path, attribute);
    return settings_value(settings, sibling);
}

static bool is_loopback(const char *name)
{
    union address address;
    return text_is(name, "lo") || text_is(name, "localhost") ||
           (address_parse(name, &address) && address_is_loopback(&address));
}

static void add_candidate(struct candidates *candidates, const json_t *settings, const char *path, const char *name,
                          size_t length)
{
    if (length == 0 || candidates->count == MAX_CANDIDATES)
        return;
    struct candidate *candidate = &candidates->each[candidates->count++];
    TEXT_COPY(candidate->path, path);
    TEXT_FORMAT(candidate->name, "%.*s", (int)length, name);
    const char *priority = attribute_beside(settings, path, "priority");
    char *end;
    candidate->priority = strtol(priority, &end, 10);
    if (end == priority && is_loopback(candidate->name))
        candidate->priority = LOOPBACK_PRIORITY;
    candidate->is_required = strcasecmp(attribute_beside(settings, path, "presence_required"), "false") != 0;
}

static void find_candidates(struct candidates *candidates, const json_t *settings)
{
    const char *path;
    json_t *setting;
    json_object_foreach((json_t *)settings, path, setting) {
        const char *value = settings_value(settings, path);
        if (path_is_within(path, INTERFACE) && (strstr(path, "[@name]") || strstr(path, "[@address]")))
            add_candidate(candidates, settings, path, value, strlen(value));
        if (!text_is(path, OLD_INTERFACES) || settings_have(settings, path, "auto"))
            continue;
        for (; *value; value += strspn(value, ", ")) {
            add_candidate(candidates, settings, path, value, strcspn(value, ", "));
            value += strcspn(value, ", ");
        }
    }
}

static const char *as_nic(const struct candidate *candidate)
{
    return text_is(candidate->name, "localhost") ? "lo" : candidate->name;
}

/* Takes the first of those with the highest priority. If the roles run on other hosts, it cannot check that the
 * interface exists. */
static bool choose_by_priority(const struct candidates *candidates, const struct common_config *common,
                               const struct arguments *arguments, bool crosses_hosts, const struct candidate **chosen,
                               struct error *error)
{
    for (const struct candidate *each = candidates->each; each < candidates->each + candidates->count; each++) {
        struct error absent = {0};
        if (crosses_hosts && is_loopback(each->name))
            continue;
        if (arguments->runs_elsewhere || interface_find(as_nic(each), &(struct interface){0}, &absent)) {
            if (!*chosen || each->priority > (*chosen)->priority)
                *chosen = each;
        } else if (each->is_required) {
            return refuse(error, "%s: %s\n  correct the name there, or choose an interface with --nic",
                          user_config_where(common->cyclone_config.settings, each->path), absent.text);
        }
    }
    return true;
}

static bool is_same_interface(const char *name, const char *other_name)
{
    struct interface one, other;
    return text_is(name, other_name) ||
           (interface_find(name, &one, &(struct error){0}) && interface_find(other_name, &other, &(struct error){0}) &&
            one.index == other.index);
}

static void list_unused(struct user_config *config, const struct candidates *candidates, const char *nic,
                        bool nic_is_option, bool crosses_hosts)
{
    for (const struct candidate *each = candidates->each; each < candidates->each + candidates->count; each++) {
        const char *reason = "a test uses one interface; choose it with --nic";
        if (nic && is_same_interface(as_nic(each), nic))
            continue;
        if (crosses_hosts && is_loopback(each->name))
            reason = "loopback does not reach the other hosts";
        else if (nic_is_option)
            reason = "--nic overrides it";
        else if (!each->is_required && !interface_find(as_nic(each), &(struct interface){0}, &(struct error){0}))
            reason = "this host has no such interface";
        settings_list_not_applied(config->not_applied, each->path, each->name, "%s", reason);
    }
}

/* Removes the interface settings, which --nic replaces, and lists autodetermine and multicast as not applied. */
static void take_out_interfaces(struct user_config *config)
{
    const char *path;
    json_t *setting;
    void *next;
    json_object_foreach_safe(config->settings, next, path, setting)
    {
        if (!path_is_within(path, INTERFACE) && !text_is(path, OLD_INTERFACES))
            continue;
        const char *value = settings_value(config->settings, path);
        bool is_default = json_is_true(json_object_get(setting, "is_default"));
        bool is_automatic =
            text_is(path, OLD_INTERFACES) ? is_default : strstr(path, "[@autodetermine]") && !is_default;
        if (is_automatic)
            settings_list_not_applied(config->not_applied, path, value,
                                      "ddsweep stays on loopback, or takes the route to --peer; choose with --nic");
        else if (strstr(path, "multicast]") && !is_default)
            settings_list_not_applied(config->not_applied, path, value,
                                      "samples are multicast with --transport multicast, and not otherwise");
        json_object_del(config->settings, path);
    }
}

bool cyclone_interface_choose(struct common_config *common, struct arguments *arguments, bool crosses_hosts,
                              struct error *error)
{
    struct user_config *config = &common->cyclone_config;
    struct candidates candidates = {.count = 0};
    const struct candidate *chosen = NULL;
    bool nic_is_option = is_given(arguments, OPTION_NIC);
    find_candidates(&candidates, config->settings);
    if (!nic_is_option && !choose_by_priority(&candidates, common, arguments, crosses_hosts, &chosen, error))
        return false;
    if (chosen) {
        TEXT_COPY(common->named_interface, as_nic(chosen));
        arguments_set_text(arguments, OPTION_NIC, common->named_interface);
        arguments_imply(arguments, OPTION_NIC, OPTION_CYCLONE_CONFIG);
    }
    list_unused(config, &candidates, text_of(arguments, OPTION_NIC), nic_is_option, crosses_hosts);
    take_out_interfaces(config);
    return true;
}
