/* Seeded content of every type and width. */
#pragma once

#include "market/wire/codec.h"
#include "market/wire/fifo.h"
#include "tests/check.h"

#include <stdlib.h>

static inline struct text random_text(uint64_t *seed, size_t longest)
{
    static uint8_t bytes[1024];
    for (size_t i = 0; !bytes[sizeof bytes - 1] && i < sizeof bytes; i++)
        bytes[i] = (uint8_t)(i * 7 + 1) | 1;
    return (struct text){bytes + random_next(seed) % 8, (uint32_t)(1 + random_next(seed) % longest)};
}

static inline struct field random_field(uint64_t *seed, int16_t id)
{
    struct field field = {id, (uint8_t)(1 + random_next(seed) % 15), random_next(seed) % 10 == 0};
    uint64_t bits = random_next(seed), number = bits >> random_next(seed) % 64;
    int64_t integer = (int64_t)bits >> random_next(seed) % 64;
    struct datetime date = {(uint16_t)bits, (uint8_t)(bits % 13), (uint8_t)(bits % 32)};
    struct datetime time = {
        0, 0, 0, number % 24, number % 60, number % 61, number / 99 % 1000, number / 9999 % 1000, bits % 2 * 999};
    switch (field.type) {
    case FIELD_INT:
        field.integer = integer;
        break;
    case FIELD_UINT:
        field.natural = number;
        break;
    case FIELD_ENUM:
        field.natural = (uint16_t)number;
        break;
    case FIELD_FLOAT:
        field.floating = (float)integer / 7;
        break;
    case FIELD_DOUBLE:
        field.floating = (double)integer / 7;
        break;
    case FIELD_REAL:
        field.real.mantissa = integer;
        field.real.scale = (int8_t)((int)(bits % 34) - 14);
        break;
    case FIELD_DATE:
        field.datetime = date;
        break;
    case FIELD_TIME:
        field.datetime = time;
        break;
    case FIELD_DATETIME:
        field.datetime = time;
        field.datetime.year = date.year, field.datetime.month = date.month, field.datetime.day = date.day;
        break;
    case FIELD_QOS:
        field.qos.timeliness = bits % 4, field.qos.rate = number % 4;
        field.qos.time_info = (uint16_t)number, field.qos.rate_info = (uint16_t)(bits >> 20);
        break;
    case FIELD_STATE:
        field.state.text = random_text(seed, 20);
        field.state.stream = bits % 6, field.state.data = bits % 3, field.state.code = (uint8_t)number;
        break;
    default:
        field.text = random_text(seed, bits % 4 ? 18 : 1000);
    }
    return field;
}

/* Ids and keys come from a small set, so that messages overlap. */
static inline struct field_list random_list(uint64_t *seed)
{
    struct field_list list = {calloc(12, sizeof(struct field)), 0};
    for (int16_t id = -6; id < 6; id++)
        if (random_next(seed) % 2)
            list.fields[list.count++] = random_field(seed, (int16_t)(id * 5000 + 1));
    return list;
}

static inline struct content random_content(uint64_t *seed, enum market_domain domain)
{
    struct content content = {random_list(seed), calloc(6, sizeof(struct order)), 0};
    for (uint32_t key = 0; domain == MARKET_BY_ORDER && key < 6; key++) {
        enum order_action action = 1 + random_next(seed) % 4;
        if (action <= ORDER_DELETE)
            content.orders[content.order_count++] =
                (struct order){action,
                               {(const uint8_t *)"order", key},
                               action == ORDER_DELETE ? (struct field_list){0} : random_list(seed)};
    }
    return content;
}

static inline void random_content_free(struct content *content)
{
    for (size_t i = 0; i < content->order_count; i++)
        free(content->orders[i].list.fields);
    free(content->orders);
    free(content->list.fields);
}

/* The message lies in the queue until that is next written. */
static inline struct message encoded(struct fifo *queue, struct message header, const struct content *content)
{
    uint8_t *body = fifo_begin(queue, &header, encode_bound(content));
    uint8_t *end = encode_content(body, content, message_domain(&header), NULL);
    CHECK((size_t)(end - body) <= encode_bound(content));
    fifo_finish(queue, end);
    if (!fifo_take(queue, &header))
        abort();
    return header;
}
