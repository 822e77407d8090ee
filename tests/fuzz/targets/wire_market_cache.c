/* Any bodies as updates of one item in a hub's cache, whose image must hold the last value of every field. */
#include "market/hub/cache.h"
#include "market/input/describe.h"
#include "market/states.h"
#include "tests/fuzz/wire_input.h"

static void check_list(const struct field_list *image, const struct field_list *update)
{
    for (const struct field *field = update->fields; field < update->fields + update->count; field++) {
        struct field_list later = {(struct field *)field + 1, update->count - (size_t)(field - update->fields) - 1};
        const struct field *kept = list_find(image, field->id);
        if (!field_is_stamp(field->id) && !list_find(&later, field->id))
            MUST(kept && kept->type == field->type && text_is(field_label(kept).text, field_label(field).text));
    }
}

static void check_image(const struct content *image, const struct content *update)
{
    check_list(&image->list, &update->list);
    for (size_t i = 0; i < update->order_count; i++) {
        const struct order *order = &update->orders[i], *kept = content_find(image, order->key);
        if (content_find(&(struct content){.orders = update->orders + i + 1, update->order_count - i - 1}, order->key))
            continue;
        MUST((kept == NULL) == (order->action == ORDER_DELETE));
        if (kept)
            check_list(&kept->list, &order->list);
    }
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static struct columns columns[2];
    struct script script = {data, size};
    struct message header = {KIND_UPDATE, script_byte(&script) & FLAG_BY_ORDER};
    struct image image = {0};
    struct fifo queue = {0};
    struct decoder sent = {0}, kept = {0};
    for (bool sound = true; script.left;) {
        struct script body = script_piece(&script);
        uint8_t *bytes = calloc(1, HEADER_BYTES + body.left + WIRE_SLACK);
        struct message update = header, copy = header;
        update.body = memcpy(bytes + HEADER_BYTES, body.at, body.left);
        update.end = update.body + body.left;
        bool decodes = decode_content(&sent, &update);
        MUST(cache_apply(columns, &image, &update) || !decodes);
        MUST(cache_send(columns, &image, &header, &queue) && fifo_take(&queue, &copy));
        sound &= decodes;
        MUST(decode_content(&kept, &copy) || !sound);
        if (sound)
            check_image(&kept.content, &sent.content);
        free(bytes);
    }
    for (struct columns *each = columns; each < columns + 2; each++)
        while (each->count > 0)
            each->of_id[each->ids[--each->count]] = 0;
    cache_clear(&image);
    decoder_free(&sent);
    decoder_free(&kept);
    fifo_free(&queue);
    return 0;
}
