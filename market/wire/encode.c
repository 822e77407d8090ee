#include "market/wire/codec.h"

enum { LONGEST_NUMBER = 10 };

static size_t list_bound(const struct field_list *list)
{
    size_t bound = 2;
    for (size_t i = 0; i < list->count; i++) {
        const struct field *field = &list->fields[i];
        bound += FIELD_HEAD + LONGEST_NUMBER;
        if (!field->blank && (field->type >= FIELD_BUFFER || field->type == FIELD_STATE))
            bound += field->type == FIELD_STATE ? field->state.text.length : field->text.length;
    }
    return bound;
}

size_t encode_bound(const struct content *content)
{
    size_t bound = list_bound(&content->list) + FIELD_HEAD + LONGEST_NUMBER + 2;
    for (size_t i = 0; i < content->order_count; i++)
        bound += 2 + content->orders[i].key.length + list_bound(&content->orders[i].list);
    return bound;
}

/* A number takes as few bytes as hold it, but at least one, since length 0 means blank. */
static inline size_t natural_length(uint64_t value)
{
    return (size_t)(71 - __builtin_clzll(value | 1)) / 8;
}

static inline size_t integer_length(int64_t value)
{
    return (size_t)(71 - __builtin_clrsbll(value)) / 8;
}

static inline uint8_t *put_head(uint8_t *to, const struct field *field, size_t length)
{
    uint64_t id_and_type = (uint16_t)field->id | (uint64_t)field->type << 20;
    if (length < LENGTH_FOLLOWS)
        return store(to, id_and_type | length << 16, FIELD_HEAD);
    return store(to, id_and_type | LENGTH_FOLLOWS << 16 | length << 24, FIELD_HEAD + 2);
}

static inline uint8_t *put_number(uint8_t *to, const struct field *field, uint64_t bits, size_t length)
{
    return store(put_head(to, field, length), bits, length);
}

static inline uint8_t *put_natural(uint8_t *to, const struct field *field, uint64_t value)
{
    return put_number(to, field, value, natural_length(value));
}

static uint64_t pack_date(const struct datetime *date)
{
    return date->day | (uint64_t)date->month << 5 | (uint64_t)date->year << 9;
}

/* The finest parts come last, so that they cost nothing where they are 0. */
static uint64_t pack_time(const struct datetime *time)
{
    return time->hour | (uint64_t)time->minute << 5 | (uint64_t)time->second << 11 | (uint64_t)time->milli << 17 |
           (uint64_t)time->micro << 27 | (uint64_t)time->nano << 37;
}

static uint8_t *put_rare_field(uint8_t *to, const struct field *field)
{
    union {
        float single;
        double whole;
        uint32_t single_bits;
        uint64_t bits;
    } number;
    switch (field->type) {
    case FIELD_FLOAT:
        number.single = (float)field->floating;
        return put_number(to, field, number.single_bits, 4);
    case FIELD_DOUBLE:
        number.whole = field->floating;
        return put_number(to, field, number.bits, 8);
    case FIELD_DATETIME:
        number.bits = pack_time(&field->datetime);
        to = store(put_head(to, field, 4 + natural_length(number.bits)), pack_date(&field->datetime), 4);
        return store(to, number.bits, natural_length(number.bits));
    case FIELD_QOS:
        return put_natural(to, field,
                           field->qos.timeliness | (uint64_t)field->qos.rate << 8 |
                               (uint64_t)field->qos.time_info << 16 | (uint64_t)field->qos.rate_info << 32);
    default:
        to = put_head(to, field, 3 + field->state.text.length);
        to = store(to, field->state.stream | (uint64_t)field->state.data << 8 | (uint64_t)field->state.code << 16, 3);
        return store_text(to, field->state.text);
    }
}

static inline uint8_t *put_field(uint8_t *to, const struct field *field)
{
    if (field->blank)
        return put_head(to, field, 0);
    switch (field->type) {
    case FIELD_UINT:
    case FIELD_ENUM:
        return put_natural(to, field, field->natural);
    case FIELD_INT:
        return put_number(to, field, (uint64_t)field->integer, integer_length(field->integer));
    case FIELD_REAL:
        to = store(put_head(to, field, 1 + integer_length(field->real.mantissa)), (uint8_t)field->real.scale, 1);
        return store(to, (uint64_t)field->real.mantissa, integer_length(field->real.mantissa));
    case FIELD_DATE:
        return put_natural(to, field, pack_date(&field->datetime));
    case FIELD_TIME:
        return put_natural(to, field, pack_time(&field->datetime));
    case FIELD_BUFFER:
    case FIELD_ASCII:
    case FIELD_UTF8:
    case FIELD_RMTES:
        return store_text(put_head(to, field, field->text.length), field->text);
    default:
        return put_rare_field(to, field);
    }
}

static uint8_t *put_fields(uint8_t *to, const struct field *fields, size_t count)
{
    for (size_t i = 0; i < count; i++)
        to = put_field(to, &fields[i]);
    return to;
}

uint8_t *write_order(uint8_t *to, enum order_action action, struct text key)
{
    return store_text(store(to, action | key.length << 8, 2), key);
}

uint8_t *encode_content(uint8_t *to, const struct content *content, enum market_domain domain,
                        const struct field *stamp)
{
    to = put_fields(store(to, content->list.count + (stamp != NULL), 2), content->list.fields, content->list.count);
    if (stamp)
        to = put_fields(to, stamp, 1);
    if (domain == MARKET_PRICE)
        return to;
    to = store(to, content->order_count, 2);
    for (size_t i = 0; i < content->order_count; i++) {
        const struct order *order = &content->orders[i];
        to = store(write_order(to, order->action, order->key), order->list.count, 2);
        to = put_fields(to, order->list.fields, order->list.count);
    }
    return to;
}
