#include "market/input/values/values.h"

#include "base/memory.h"
#include "market/input/values/scan.h"
#include "market/input/values/symbols.h"

#include <errno.h>
#include <locale.h>
#include <math.h>

static bool parse_integer(struct field *field, const char *text, struct error *error)
{
    bool is_signed = field->type == FIELD_INT;
    uint64_t max = is_signed ? INT64_MAX : UINT64_MAX;
    if (field->type == FIELD_ENUM)
        max = UINT16_MAX;
    wide_int value;
    if (!scan_integer(field_type_name(field->type), text, is_signed ? INT64_MIN : 0, max, &value, error))
        return false;
    if (is_signed)
        field->integer = (int64_t)value;
    else
        field->natural = (uint64_t)value;
    return true;
}

static bool parse_floating(struct field *field, const char *text, struct error *error)
{
    locale_t plain = newlocale(LC_ALL_MASK, "C", NULL);
    char *end;
    errno = 0;
    field->floating = field->type == FIELD_FLOAT ? strtof_l(text, &end, plain) : strtod_l(text, &end, plain);
    bool lost = errno == ERANGE && (isinf(field->floating) || field->floating == 0);
    freelocale(plain);
    const char *type = field_type_name(field->type);
    if (end == text || !scan_is_end(end))
        return refuse(error, "%s '%.60s' is not a number\n  write it like 12.5 or 1.25e1", type, text);
    if (lost)
        return refuse(error, "%s '%.60s' is out of range\n  its size must be from %s", type, text,
                      field->type == FIELD_FLOAT ? "1e-45 to 3.4e38" : "5e-324 to 1.7e308");
    return true;
}

bool value_copy_text(struct text *copy, const char *what, const char *text, size_t limit, struct error *error)
{
    size_t length = strlen(text);
    if (length > limit)
        return refuse(error, "the %s has %zu bytes\n  shorten it to %zu", what, length, limit);
    *copy = (struct text){memcpy(allocate_scratch(length + 1), text, length + 1), (uint32_t)length};
    return true;
}

bool value_parse(struct field *field, const char *text, struct error *error)
{
    bool space_is_blank = field->type >= FIELD_REAL && field->type <= FIELD_DATETIME;
    field->blank = space_is_blank ? scan_is_end(text) : !*text;
    if (field_type_is_text(field->type))
        return value_copy_text(&field->text, "text", text, MAX_TEXT_BYTES, error);
    if (field->blank)
        return true;
    switch (field->type) {
    case FIELD_FLOAT:
    case FIELD_DOUBLE:
        return parse_floating(field, text, error);
    case FIELD_REAL:
        return real_parse(field, text, error);
    case FIELD_DATE:
    case FIELD_TIME:
    case FIELD_DATETIME:
        return datetime_parse(field, text, error);
    case FIELD_QOS:
    case FIELD_STATE:
        return refuse(error, "a %s takes no data\n  remove data, and use attributes such as %s",
                      field_type_name(field->type), field->type == FIELD_QOS ? "qosRate" : "streamState");
    default:
        return parse_integer(field, text, error);
    }
}

struct text value_text(const struct field *field)
{
    if (field->type == FIELD_STATE)
        return field->state.text;
    return field_type_is_text(field->type) ? field->text : (struct text){0};
}

void field_list_free(struct field_list *list)
{
    for (size_t i = 0; i < list->count; i++)
        free((void *)value_text(&list->fields[i]).bytes);
    free(list->fields);
    *list = (struct field_list){0};
}

void content_free(struct content *content)
{
    field_list_free(&content->list);
    for (size_t i = 0; i < content->order_count; i++) {
        free((void *)content->orders[i].key.bytes);
        field_list_free(&content->orders[i].list);
    }
    free(content->orders);
    *content = (struct content){0};
}
