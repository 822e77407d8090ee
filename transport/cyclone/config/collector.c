#include "transport/cyclone/config/collector.h"

#include "base/io/json_text.h"
#include "base/number.h"
#include "transport/cyclone/domain.h"
#include "transport/cyclone/internals/log.h"

#include <stdlib.h>
#include <strings.h>

#define DOMAIN_PATH "CycloneDDS/Domain"

enum { MAX_SETTINGS = 1000, MAX_OTHER_DOMAINS = 256, MAX_VALUE_BYTES = 1 << 16 };

void collector_start_document(struct collector *collector, const char *source, bool is_inline)
{
    collector->source = source;
    collector->is_inline = is_inline;
    collector->open[0] = schema_root();
    collector->depth = collector->skip_depth = 0;
    json_object_clear(collector->in_block);
}

bool collector_blame(const struct collector *collector, long line)
{
    error_prefix(collector->error, "%s:%ld", collector->source, line);
    return false;
}

static bool find(struct collector *collector, const char *name, bool is_attribute, long line, struct schema_node *found)
{
    const struct schema_node *parent = &collector->open[collector->depth];
    if (schema_find(parent, name, is_attribute, collector->is_inline, found))
        return true;
    struct label nearest = schema_nearest(parent, name, is_attribute);
    if (collector->depth == 0 && (text_is(name, "dds") || text_is(name, "profiles")))
        refuse(collector->error, "this holds QoS profiles, not Cyclone DDS settings; give it to --qos-file");
    else if (collector->depth == 0)
        refuse(collector->error, "Cyclone DDS settings start with <CycloneDDS>, and not with <%.60s>", name);
    else
        refuse(collector->error, "Cyclone DDS %s has no %s '%.60s' in %s%s%s\n  correct it, or take it out",
               CYCLONEDDS_VERSION, is_attribute ? "attribute" : "element", name, parent->path,
               nearest.text[0] ? "; the nearest is " : "", nearest.text);
    return collector_blame(collector, line);
}

/* Inline XML may start at any of the three outer levels. */
static void imply_outer_elements(struct collector *collector, const char *name)
{
    struct schema_node root = schema_root(), outer = root;
    if (strcasecmp(name, "CycloneDDS") == 0)
        return;
    schema_find(&root, "CycloneDDS", false, false, &outer);
    collector->open[0] = outer;
    if (strcasecmp(name, "Domain") != 0)
        schema_find(&outer, "Domain", false, false, &collector->open[0]);
}

bool collector_open(struct collector *collector, const char *name, long line)
{
    if (collector->depth + 1 == COLLECTOR_DEPTH) {
        refuse(collector->error, "elements are nested deeper than any setting of Cyclone DDS");
        return collector_blame(collector, line);
    }
    if (collector->depth == 0 && collector->is_inline)
        imply_outer_elements(collector, name);
    struct schema_node *element = &collector->open[collector->depth + 1];
    if (!collector->skip_depth && !find(collector, name, false, line, element))
        return false;
    collector->depth++;
    if (collector->skip_depth)
        return true;
    if (text_is(element->path, DOMAIN_PATH))
        json_object_clear(collector->in_block);
    if (element->definition->multiplicity > 1) {
        json_int_t number = json_integer_value(json_object_get(collector->repeats, element->path)) + 1;
        json_object_set_new(collector->repeats, element->path, json_integer(number));
        if (number > MAX_SETTINGS) {
            refuse(collector->error, "there are more than %d of <%s>", MAX_SETTINGS, name);
            return collector_blame(collector, line);
        }
        if (number > 1)
            TEXT_APPEND(element->path, "[%lld]", number);
    }
    return true;
}

void collector_close(struct collector *collector)
{
    if (collector->depth == collector->skip_depth) {
        collector->skip_depth = 0;
        json_object_clear(collector->in_block);
    }
    collector->depth--;
}

static bool choose_domain(struct collector *collector, const char *written, const char *id, int block_depth)
{
    struct user_config *config = collector->config;
    uint64_t number;
    if (strcasecmp(id, "any") == 0)
        return true;
    if (!number_parse(id, UNIT_PLAIN, &number) || number >= UINT32_MAX)
        return refuse(collector->error, "the domain's Id is '%.60s', which is neither a number nor `any`\n  %s", id,
                      strstr(written, "${") ? "set the variable that it names" : "correct it");
    if (number == collector->domain_id) {
        config->names_domain = true;
        return true;
    }
    collector->skip_depth = block_depth;
    if (json_array_size(config->other_domains) == MAX_OTHER_DOMAINS)
        return refuse(collector->error, "there are more than %d blocks for other domains", MAX_OTHER_DOMAINS);
    json_array_append_new(config->other_domains, json_integer((json_int_t)number));
    return true;
}

static bool keep(struct collector *collector, const struct schema_node *node, const char *value, long line)
{
    const char *path = node->path + strlen(DOMAIN_PATH "/"), *default_value = node->definition->default_value;
    json_t *settings = collector->config->settings, *text = json_string(value);
    if (!text)
        refuse(collector->error, "the value of %s is not UTF-8\n  save it as UTF-8", path);
    else if (json_object_get(collector->in_block, path))
        refuse(collector->error, "%s is set twice in one <Domain>, which Cyclone DDS refuses\n  keep one", path);
    else if (json_object_size(settings) == MAX_SETTINGS || strlen(value) > MAX_VALUE_BYTES)
        refuse(collector->error, "the limit is %d settings, each of at most 64 KiB", MAX_SETTINGS);
    if (error_is_set(collector->error)) {
        json_decref(text);
        return false;
    }
    char where[512];
    TEXT_FORMAT(where, "%s:%ld", collector->source, line);
    json_object_set_new(collector->in_block, path, json_true());
    json_object_set_new(settings, path,
                        json_pack("{so so sb}", "value", text, "where", json_text(where), "is_default",
                                  default_value && strcasecmp(value, default_value) == 0));
    return true;
}

/* `parent_depth` is that of the element which the setting belongs to. */
static bool set(struct collector *collector, const struct schema_node *node, const char *written, int parent_depth,
                long line)
{
    if (!node->definition->takes_text) {
        refuse(collector->error, "%s takes no text, and has '%.60s'\n  take it out", node->path, written);
        return collector_blame(collector, line);
    }
    domain_reset_error();
    log_domain_change_begin(NULL);
    char *value = parser_expand(written, collector->domain_id);
    log_domain_change_end();
    if (!value)
        refuse(collector->error, "cannot expand '%.100s': %s\n  set the variable, or correct the ${...}", written,
               domain_first_error());
    else if (text_is(node->path, DOMAIN_PATH "[@Id]"))
        choose_domain(collector, written, value, parent_depth);
    else
        keep(collector, node, value, line);
    free(value);
    return !error_is_set(collector->error) || collector_blame(collector, line);
}

bool collector_attribute(struct collector *collector, const char *name, const char *value, long line)
{
    struct schema_node attribute;
    if (collector->skip_depth)
        return true;
    if (!find(collector, name, true, line, &attribute))
        return false;
    /* The root's attributes only name a schema. */
    return !attribute.definition->takes_text || set(collector, &attribute, value, collector->depth, line);
}

bool collector_text(struct collector *collector, const char *text, long line)
{
    return collector->skip_depth ||
           set(collector, &collector->open[collector->depth], text, collector->depth - 1, line);
}
