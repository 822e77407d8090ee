#include "base/memory.h"
#include "market/wire/codec.h"

#include <stdlib.h>

/* Loads the 8 bytes that end with the number. Reading backwards is safe, since the header precedes it; forwards could
 * pass the buffer's end. */
static inline uint64_t natural_before(const uint8_t *end, size_t length)
{
    return load64(end - 8) >> ((64 - 8 * length) & 63);
}

static inline int64_t integer_before(const uint8_t *end, size_t length)
{
    return (int64_t)load64(end - 8) >> ((64 - 8 * length) & 63);
}

static inline struct datetime unpack(uint64_t date, uint64_t time)
{
    return (struct datetime){(uint16_t)(date >> 9), date >> 5 & 15,  date & 31,         time & 31,
                             time >> 5 & 63,        time >> 11 & 63, time >> 17 & 1023, time >> 27 & 1023,
                             time >> 37 & 1023};
}

static bool get_rare_value(struct field *field, const uint8_t *end, size_t length)
{
    union {
        float single;
        double whole;
        uint32_t single_bits;
        uint64_t bits;
    } number = {.bits = natural_before(end, length)};
    const uint8_t *value = end - length;
    switch (field->type) {
    case FIELD_FLOAT:
        number.single_bits = (uint32_t)number.bits;
        field->floating = number.single;
        return length == 4;
    case FIELD_DOUBLE:
        field->floating = number.whole;
        return length == 8;
    case FIELD_DATETIME:
        if (length < 5 || length > 10)
            return false;
        field->datetime = unpack(load32(value), natural_before(end, length - 4));
        return true;
    case FIELD_QOS:
        field->qos.timeliness = (uint8_t)number.bits;
        field->qos.rate = (uint8_t)(number.bits >> 8);
        field->qos.time_info = (uint16_t)(number.bits >> 16);
        field->qos.rate_info = (uint16_t)(number.bits >> 32);
        return length <= 6;
    default:
        if (field->type != FIELD_STATE || length < 3)
            return false;
        field->state.stream = value[0];
        field->state.data = value[1];
        field->state.code = value[2];
        field->state.text = (struct text){value + 3, (uint32_t)length - 3};
        return true;
    }
}

static inline bool get_value(struct field *field, const uint8_t *end, size_t length)
{
    switch (field->type) {
    case FIELD_UINT:
    case FIELD_ENUM:
        field->natural = natural_before(end, length);
        return length <= 8;
    case FIELD_INT:
        field->integer = integer_before(end, length);
        return length <= 8;
    case FIELD_REAL:
        field->real.scale = (int8_t) * (end - length);
        field->real.mantissa = integer_before(end, length - 1);
        return length >= 2 && length <= 9;
    case FIELD_DATE:
        field->datetime = unpack(natural_before(end, length), 0);
        return length <= 4;
    case FIELD_TIME:
        field->datetime = unpack(0, natural_before(end, length));
        return length <= 6;
    case FIELD_BUFFER:
    case FIELD_ASCII:
    case FIELD_UTF8:
    case FIELD_RMTES:
        field->text = (struct text){end - length, (uint32_t)length};
        return true;
    default:
        return get_rare_value(field, end, length);
    }
}

static const uint8_t *get_list(struct decoder *decoder, const uint8_t *at, const uint8_t *end, struct field_list *list)
{
    at = read_count(at, end, &list->count);
    if (!at)
        return NULL;
    list->fields = decoder->fields + decoder->field_count;
    decoder->field_count += list->count;
    for (size_t i = 0, count = list->count; i < count; i++) {
        struct field *field = &list->fields[i];
        const uint8_t *next = skip_field(at, end);
        if (!next)
            return NULL;
        size_t length = (at[2] & 15) == LENGTH_FOLLOWS ? load16(at + FIELD_HEAD) : at[2] & 15U;
        field->id = (int16_t)load16(at);
        field->type = at[2] >> 4;
        field->blank = length == 0;
        if (length ? !get_value(field, next, length) : field->type == 0)
            return NULL;
        at = next;
    }
    return at;
}

const uint8_t *read_order(const uint8_t *at, const uint8_t *end, struct order *order)
{
    if (!at || end - at < 2 || at[0] < ORDER_UPDATE || at[0] > ORDER_DELETE || at[1] > MAX_KEY_BYTES ||
        end - at < 2 + at[1])
        return NULL;
    order->action = at[0];
    order->key = (struct text){at + 2, at[1]};
    return at + 2 + at[1];
}

bool decode_content(struct decoder *decoder, const struct message *message)
{
    struct content *content = &decoder->content;
    const uint8_t *end = message->end;
    size_t most = (size_t)(end - message->body) / FIELD_HEAD + 1; /* of fields, and so of orders */
    if (most > decoder->field_capacity)
        decoder->fields = grow(decoder->fields, &decoder->field_capacity, most, sizeof *decoder->fields);
    decoder->field_count = content->order_count = 0;
    const uint8_t *at = get_list(decoder, message->body, end, &content->list);
    if (message_domain(message) == MARKET_PRICE)
        return at == end;
    at = read_count(at, end, &content->order_count);
    content->orders = decoder->orders =
        grow(decoder->orders, &decoder->order_capacity, content->order_count, sizeof *decoder->orders);
    for (size_t i = 0; at && i < content->order_count; i++)
        at = get_list(decoder, read_order(at, end, &content->orders[i]), end, &content->orders[i].list);
    return at == end;
}

void decoder_free(struct decoder *decoder)
{
    free(decoder->fields);
    free(decoder->orders);
}
