#include "transport/cyclone/config/schema.h"

#include <strings.h>

struct schema_node schema_root(void)
{
    return (struct schema_node){&parser_names, ""};
}

static struct label preferred_name(const struct cfgelem *definition)
{
    const char *name = definition->name + strspn(definition->name, "|");
    struct label preferred;
    TEXT_FORMAT(preferred.text, "%.*s", (int)strcspn(name, "|"), name);
    return preferred;
}

static bool has_name(const struct cfgelem *definition, const char *name)
{
    for (const char *alias = definition->name; *alias; alias += strcspn(alias, "|")) {
        alias += strspn(alias, "|");
        if (strcspn(alias, "|") == strlen(name) && strncasecmp(alias, name, strlen(name)) == 0)
            return true;
    }
    return false;
}

static const struct cfgelem *members_of(const struct schema_node *parent, bool attributes)
{
    static const struct cfgelem none[] = {{NULL}};
    const struct cfgelem *members = attributes ? parent->definition->attributes : parent->definition->children;
    return members ? members : none;
}

static const struct cfgelem *find_member(const struct cfgelem *members, const char *name, bool abbreviated)
{
    const struct cfgelem *completion = NULL;
    size_t completions = 0;
    for (const struct cfgelem *member = members; member->name; member++) {
        if (has_name(member, name))
            return member;
        if (abbreviated && strncasecmp(member->name, name, strlen(name)) == 0) {
            completion = member;
            completions++;
        }
    }
    return completions == 1 ? completion : NULL;
}

static bool follow_path(const char *path, struct schema_node *found)
{
    *found = schema_root();
    while (*path) {
        struct schema_node parent = *found;
        bool is_attribute = path[0] == '[';
        struct label name;
        path += strspn(path, "/[@");
        TEXT_FORMAT(name.text, "%.*s", (int)strcspn(path, "/[]"), path);
        if (!schema_find(&parent, name.text, is_attribute, false, found))
            return false;
        path += strlen(name.text) + is_attribute;
    }
    return true;
}

bool schema_find(const struct schema_node *parent, const char *name, bool is_attribute, bool abbreviated,
                 struct schema_node *found)
{
    const struct cfgelem *member = find_member(members_of(parent, is_attribute), name, abbreviated);
    if (!member)
        return false;
    if (member->moved_to)
        return follow_path(member->moved_to, found);
    found->definition = member;
    if (is_attribute)
        TEXT_FORMAT(found->path, "%s[@%s]", parent->path, preferred_name(member).text);
    else
        TEXT_FORMAT(found->path, "%s%s%s", parent->path, parent->path[0] ? "/" : "", preferred_name(member).text);
    return true;
}

struct label schema_nearest(const struct schema_node *parent, const char *name, bool is_attribute)
{
    struct label nearest = {""};
    for (const struct cfgelem *member = members_of(parent, is_attribute); member->name; member++)
        if (!nearest.text[0] || text_distance(name, preferred_name(member).text) < text_distance(name, nearest.text))
            nearest = preferred_name(member);
    return nearest;
}
