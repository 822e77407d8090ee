#include "market/consumer/verify.h"

#include "market/input/describe.h"

static bool datetimes_equal(const struct datetime *a, const struct datetime *b)
{
    return a->year == b->year && a->month == b->month && a->day == b->day && a->hour == b->hour &&
           a->minute == b->minute && a->second == b->second && a->milli == b->milli && a->micro == b->micro &&
           a->nano == b->nano;
}

static bool fields_equal(const struct field *a, const struct field *b)
{
    if (a->id != b->id || a->type != b->type || a->blank || b->blank)
        return a->id == b->id && a->type == b->type && a->blank == b->blank;
    switch (a->type) {
    case FIELD_INT:
    case FIELD_UINT:
    case FIELD_ENUM:
        return a->natural == b->natural;
    case FIELD_FLOAT:
    case FIELD_DOUBLE:
        return a->floating == b->floating || (a->floating != a->floating && b->floating != b->floating);
    case FIELD_REAL:
        return a->real.mantissa == b->real.mantissa && a->real.scale == b->real.scale;
    case FIELD_DATE:
    case FIELD_TIME:
    case FIELD_DATETIME:
        return datetimes_equal(&a->datetime, &b->datetime);
    case FIELD_QOS:
        return a->qos.timeliness == b->qos.timeliness && a->qos.rate == b->qos.rate &&
               a->qos.time_info == b->qos.time_info && a->qos.rate_info == b->qos.rate_info;
    case FIELD_STATE:
        return a->state.stream == b->state.stream && a->state.data == b->state.data && a->state.code == b->state.code &&
               text_equals(a->state.text, b->state.text);
    default:
        return text_equals(a->text, b->text);
    }
}

struct check {
    const struct dictionary *dictionary;
    struct error *error;
};

static bool fail_field(const struct check *check, const struct field *found, const struct field *wanted)
{
    const char *name = dictionary_field_name(check->dictionary, found->id);
    return fail(check->error, "field %d%s%s is %s, and the templates have %s", found->id, name ? " " : "",
                name ? name : "", field_label(found).text, wanted ? field_label(wanted).text : "no such value");
}

/* A cache may keep the fields and orders in another order than they came. */
static bool check_list(const struct check *check, const struct field_list *found, const struct field_list *wanted)
{
    if (found->count != wanted->count)
        return fail(check->error, "it has %zu fields, and the templates have %zu", found->count, wanted->count);
    for (size_t i = 0; i < wanted->count; i++) {
        if (fields_equal(&found->fields[i], &wanted->fields[i]))
            continue;
        const struct field *field = list_find(found, wanted->fields[i].id);
        if (!field)
            return fail(check->error, "it lacks field %d of the templates", wanted->fields[i].id);
        if (!fields_equal(field, &wanted->fields[i]))
            return fail_field(check, field, &wanted->fields[i]);
    }
    return true;
}

static bool check_content(const struct check *check, const struct content *found, const struct content *wanted)
{
    if (found->order_count != wanted->order_count)
        return fail(check->error, "it has %zu orders, and the templates have %zu", found->order_count,
                    wanted->order_count);
    for (size_t i = 0; i < wanted->order_count; i++) {
        struct text key = wanted->orders[i].key;
        const struct order *order =
            text_equals(found->orders[i].key, key) ? &found->orders[i] : content_find(found, key);
        if (!order || order->action != wanted->orders[i].action)
            fail(check->error, "it is missing, or has another action than in the templates");
        if (!order || error_is_set(check->error) || !check_list(check, &order->list, &wanted->orders[i].list)) {
            error_prefix(check->error, "order %.*s", (int)key.length, (const char *)key.bytes);
            return false;
        }
    }
    return check_list(check, &found->list, &wanted->list);
}

static const struct field_list *list_at(const struct content *content, size_t index)
{
    return index < content->order_count ? &content->orders[index].list : &content->list;
}

static bool is_in_templates(const struct template_list *lists, const struct field *field)
{
    for (enum template_kind kind = 0; kind <= TEMPLATE_POST; kind++)
        for (size_t i = 0; i < lists[kind].count; i++)
            for (size_t part = 0; part <= lists[kind].contents[i].order_count; part++)
                for (size_t at = 0; at < list_at(&lists[kind].contents[i], part)->count; at++)
                    if (fields_equal(field, &list_at(&lists[kind].contents[i], part)->fields[at]))
                        return true;
    return field_is_stamp(field->id) && field->blank;
}

/* The order in which posts and updates reached a cache is unknown, so check only that each value is in some
 * template. */
static bool check_altered(const struct check *check, const struct content *found, const struct template_list *lists)
{
    for (size_t part = 0; part <= found->order_count; part++)
        for (size_t at = 0; at < list_at(found, part)->count; at++)
            if (!is_in_templates(lists, &list_at(found, part)->fields[at]))
                return fail_field(check, &list_at(found, part)->fields[at], NULL);
    return true;
}

static enum template_kind template_kind_of(const struct message *message)
{
    switch (message->kind) {
    case KIND_IMAGE:
        return TEMPLATE_REFRESH;
    case KIND_UPDATE:
        return TEMPLATE_UPDATE;
    case KIND_GENERIC:
        return TEMPLATE_GENERIC;
    default:
        return TEMPLATE_POST;
    }
}

bool verify_content(struct states *states, const struct dictionary *dictionary, const struct message *message,
                    const struct content *content, struct error *error)
{
    struct check check = {dictionary, error};
    enum market_domain domain = message_domain(message);
    enum template_kind kind = template_kind_of(message);
    const struct content *wanted = template_at(states->templates, domain, kind, message->sequence);
    if (!wanted)
        return fail(error, "the templates have no such message for %s", domain_name(domain));
    struct content unstamped = *content;
    unstamped.list.count -= (message->flags & FLAG_TIMED) && unstamped.list.count > 0;
    if (kind != TEMPLATE_REFRESH)
        return check_content(&check, &unstamped, wanted);
    if (message->flags & FLAG_ALTERED)
        return check_altered(&check, content, states->templates->lists[domain]);
    /* A provider sends its first image as the file has it, with any repeated fields. A hub's cache merges those. */
    return (message->sequence == 0 &&
            check_content(&(struct check){NULL, &(struct error){0}}, content, states_after(states, domain, 0, true))) ||
           check_content(&check, content, states_after(states, domain, message->sequence, false));
}
