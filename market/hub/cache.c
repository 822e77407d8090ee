#include "market/hub/cache.h"

#include "base/memory.h"

#include <stdlib.h>

enum {
    CELL_BYTES = 8,
    MOST_CELLS = LONGEST_MESSAGE / (2 + CELL_BYTES), /* a book with more could never be sent */
};

struct spill {
    struct spill *next;
    uint32_t column;
    size_t length, capacity;
    uint8_t *bytes;
};

struct book {
    size_t count, made, capacity; /* the entries from `count` to `made` held deleted orders */
    size_t cells;                 /* in all `made` entries */
    struct kept_order {
        uint8_t key_length, key[MAX_KEY_BYTES];
        struct record fields;
    } * orders;
};

static bool is_spilled(uint64_t cell)
{
    return (cell & 15) >= CELL_BYTES;
}

static struct spill *find_spill(const struct record *record, uint32_t column)
{
    struct spill *spill = record->spills;
    while (spill && spill->column != column)
        spill = spill->next;
    return spill;
}

static void keep_spill(struct record *record, uint32_t column, const uint8_t *field, size_t length)
{
    struct spill *spill = find_spill(record, column);
    if (!spill) {
        spill = allocate_scratch(sizeof *spill);
        *spill = (struct spill){record->spills, column};
        record->spills = spill;
    }
    spill->bytes = grow(spill->bytes, &spill->capacity, length, 1);
    spill->length = length;
    memcpy(spill->bytes, field, length);
}

static void widen(struct record *record, uint32_t width)
{
    record->cells = grow(record->cells, &(size_t){0}, width, sizeof *record->cells);
    memset(record->cells + record->width, 0, (width - record->width) * sizeof *record->cells);
    record->width = width;
}

static void clear_record(struct record *record)
{
    while (record->spills) {
        struct spill *spill = record->spills;
        record->spills = spill->next;
        free(spill->bytes);
        free(spill);
    }
    free(record->cells);
    *record = (struct record){0};
}

static const uint8_t *apply_list(struct columns *columns, struct record *record, const uint8_t *at,
                                 const struct message *message)
{
    size_t count = 0;
    for (at = read_count(at, message->end, &count); at && count > 0; count--) {
        const uint8_t *field = at;
        at = skip_field(at, message->end);
        if (!at || field[2] >> 4 == 0)
            return NULL;
        uint16_t id = load16(field);
        if (field_is_stamp(id) && message->kind != KIND_IMAGE)
            continue;
        if (!columns->of_id[id]) {
            if (columns->count == UINT16_MAX)
                return NULL;
            columns->ids[columns->count] = id;
            columns->of_id[id] = (uint16_t)++columns->count;
        }
        uint32_t column = columns->of_id[id] - 1U;
        if (column >= record->width)
            widen(record, columns->count);
        record->cells[column] = load64(field + 2);
        if (is_spilled(record->cells[column]))
            keep_spill(record, column, field, (size_t)(at - field));
    }
    return at;
}

static struct kept_order *order_for(struct book *book, struct text key)
{
    for (size_t i = 0; i < book->count; i++)
        if (book->orders[i].key_length == key.length && memcmp(book->orders[i].key, key.bytes, key.length) == 0)
            return &book->orders[i];
    book->orders = grow(book->orders, &book->capacity, book->count + 1, sizeof *book->orders);
    struct kept_order *order = &book->orders[book->count++];
    if (book->count > book->made) {
        order->fields = (struct record){0};
        book->made++;
    }
    order->key_length = (uint8_t)key.length;
    store_text(order->key, key);
    return order;
}

/* A deleted order's cells are emptied and kept for the next order that is added, so that a busy book does not
 * allocate. */
static void empty_record(struct record *record)
{
    if (record->width)
        memset(record->cells, 0, record->width * sizeof *record->cells);
}

bool cache_apply(struct columns columns[2], struct image *image, const struct message *message)
{
    const uint8_t *at = apply_list(&columns[0], &image->fields, message->body, message);
    size_t count = 0;
    if (message_domain(message) == MARKET_PRICE)
        return at == message->end;
    if (!image->book)
        image->book = allocate_scratch(sizeof *image->book);
    struct book *book = image->book;
    for (at = read_count(at, message->end, &count); at && count > 0; count--) {
        struct order entry;
        at = read_order(at, message->end, &entry);
        if (!at)
            return false;
        struct kept_order *order = order_for(book, entry.key);
        if (entry.action == ORDER_ADD)
            empty_record(&order->fields);
        uint32_t width = order->fields.width;
        at = apply_list(&columns[1], &order->fields, at, message);
        book->cells += order->fields.width - width;
        if (book->cells > MOST_CELLS || book->made > UINT16_MAX)
            return false;
        if (entry.action == ORDER_DELETE) {
            struct kept_order deleted = *order;
            empty_record(&deleted.fields);
            *order = book->orders[--book->count];
            book->orders[book->count] = deleted;
        }
    }
    return at == message->end;
}

static size_t record_bound(const struct record *record)
{
    size_t bound = 2 + record->width * (size_t)(2 + CELL_BYTES);
    for (const struct spill *spill = record->spills; spill; spill = spill->next)
        bound += spill->length;
    return bound;
}

static uint8_t *write_record(uint8_t *to, const struct columns *columns, const struct record *record)
{
    uint8_t *count_at = to;
    size_t count = 0;
    to += 2;
    for (uint32_t column = 0; column < record->width; column++) {
        uint64_t cell = record->cells[column];
        const struct spill *spill = is_spilled(cell) ? find_spill(record, column) : NULL;
        if (spill)
            to = store_text(to, (struct text){spill->bytes, (uint32_t)spill->length});
        else if (cell)
            to = store(store(to, columns->ids[column], 2), cell, 1 + (cell & 15));
        count += cell != 0;
    }
    count_at[0] = (uint8_t)count;
    count_at[1] = (uint8_t)(count >> 8);
    return to;
}

bool cache_send(const struct columns columns[2], const struct image *image, const struct message *header,
                struct fifo *queue)
{
    const struct book *book = image->book;
    size_t bound = record_bound(&image->fields) + 2;
    for (size_t i = 0; book && i < book->count; i++)
        bound += 2 + MAX_KEY_BYTES + record_bound(&book->orders[i].fields);
    if (bound > LONGEST_MESSAGE - LONGEST_HEADER || (book && book->count > UINT16_MAX))
        return false;
    uint8_t *to = write_record(fifo_begin(queue, header, bound), &columns[0], &image->fields);
    if (book)
        to = store(to, book->count, 2);
    for (size_t i = 0; book && i < book->count; i++) {
        const struct kept_order *order = &book->orders[i];
        to = write_record(write_order(to, ORDER_ADD, (struct text){order->key, order->key_length}), &columns[1],
                          &order->fields);
    }
    fifo_finish(queue, to);
    return true;
}

void cache_clear(struct image *image)
{
    clear_record(&image->fields);
    for (size_t i = 0; image->book && i < image->book->made; i++)
        clear_record(&image->book->orders[i].fields);
    if (image->book)
        free(image->book->orders);
    free(image->book);
    image->book = NULL;
}
