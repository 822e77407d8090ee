#include "base/os/clock.h"
#include "base/os/wake.h"
#include "market/consumer/verify.h"
#include "market/consumer/watchlist.h"

#include <inttypes.h>
#include <sys/param.h>

/* Moves the phase that has just ended to `kept`. */
static void keep_phase(struct watch *watch, struct figures **kept)
{
    struct meter *meter = &watch->meter;
    struct figures *spare = *kept;
    meter_fold(meter);
    figures_clear(spare);
    *kept = meter->phase;
    meter->phase = spare;
}

void watch_end_startup(struct watch *watch)
{
    watch->mark_ns = clock_now_ns();
    watch->startup_ns = MAX(watch->mark_ns - watch->started_ns, 1);
    keep_phase(watch, &watch->startup);
}

void watch_end_window(struct watch *watch)
{
    uint64_t now = clock_now_ns();
    watch->window_ns = now - watch->mark_ns;
    watch->mark_ns = now;
    keep_phase(watch, &watch->window);
}

/* A hub with several providers forwards each one's mark, with their number as its sequence. The last one ends the
 * window. */
static void on_mark(struct watch *watch, const struct message *mark)
{
    if (mark->owner != watch->setup->group || ++watch->shares_seen < mark->sequence)
        return;
    watch->shares_seen = 0;
    watch->marks_passed = mark->stream;
    watch_end_window(watch);
    wake_main();
}

static struct text name_of(const struct watch *watch, const struct message *message)
{
    return item_name(&watch->setup->items, slice_item(&watch->slice, message->stream));
}

static bool check_order(const struct watch *watch, const struct message *message, struct error *error)
{
    const struct watched *watched = &watch->items[message->stream];
    const struct item *item = &watch->setup->items.items[slice_item(&watch->slice, message->stream)];
    if (message_domain(message) != item->domain)
        return fail(error, "it is of another domain");
    if (message->kind == KIND_IMAGE)
        return (!watched->has_image && text_equals(message->name, name_of(watch, message))) ||
               fail(error, "it came twice, or names another item");
    if (!watched->has_image || item->snapshot || watch->setup->snapshot)
        return fail(error, watched->has_image ? "the item is a snapshot" : "it came before the image");
    return message->kind != KIND_UPDATE || message->sequence == watched->updates ||
           fail(error, "there is a gap: it is number %u, and number %u was next", message->sequence, watched->updates);
}

static void verify(struct watch *watch, const struct message *message)
{
    static const char *const kinds[] = {[KIND_IMAGE] = "the image",
                                        [KIND_UPDATE] = "an update",
                                        [KIND_POSTED] = "a post",
                                        [KIND_GENERIC] = "a generic message"};
    struct error problem;
    problem.exit_code = EXIT_OK;
    bool in_order = check_order(watch, message, &problem);
    if (in_order &&
        verify_content(&watch->states, watch->setup->dictionary, message, &watch->decoder.content, &problem))
        return;
    struct text name = name_of(watch, message);
    channel_fail(watch->source, "--verify: %s of %.*s is wrong: %s\n  %s", kinds[message->kind], (int)name.length,
                 (const char *)name.bytes, problem.text,
                 in_order ? "give the consumer the provider's --msg-file"
                          : "the transport or a hub has lost or reordered it");
}

static void on_image(struct watch *watch, const struct message *image)
{
    struct watched *watched = &watch->items[image->stream];
    bool first = !watched->has_image;
    *watched = (struct watched){image->sequence, true};
    meter_count(&watch->meter, COUNT_IMAGES, first);
    meter_count(&watch->meter, COUNT_IMAGE_BYTES, first ? (size_t)(image->end - image->start) : 0);
    if (!first || ++watch->images < watch->slice.count)
        return;
    watch_end_startup(watch);
    watch->complete = true;
    engine_ring(&watch->engine);
    wake_main();
}

static bool on_content(struct watch *watch, const struct message *message)
{
    struct meter *meter = &watch->meter;
    if (!decode_content(&watch->decoder, message))
        return false;
    bool others_post = message->kind == KIND_POSTED && message->owner != watch->id;
    if ((message->flags & FLAG_TIMED) && !others_post && !meter_time(meter, message, &watch->decoder.content))
        return false;
    meter_count(meter, COUNT_FIELDS, watch->decoder.field_count);
    if (watch->setup->verify)
        verify(watch, message);
    if (message->kind == KIND_UPDATE) {
        meter_count(meter, COUNT_UPDATES, 1);
        meter_count(meter, COUNT_UPDATE_BYTES, (size_t)(message->end - message->start));
        if (watch->setup->verify)
            watch->items[message->stream].updates++;
    } else if (message->kind == KIND_IMAGE) {
        on_image(watch, message);
    } else {
        meter_count(meter, message->kind == KIND_POSTED ? COUNT_POSTED : COUNT_GENERICS_RECEIVED, 1);
    }
    return true;
}

static bool on_message(struct watch *watch, const struct message *message)
{
    if (message->kind >= KIND_IMAGE)
        return message->kind <= KIND_GENERIC && message->kind != KIND_POST && message->stream < watch->slice.count &&
               on_content(watch, message);
    if (message->kind == KIND_NOTE) {
        channel_hand_over(watch->source, message);
    } else if (message->kind == KIND_MARK) {
        on_mark(watch, message);
    } else if (message->kind == KIND_CLOSE && message->stream < watch->slice.count) {
        struct text name = name_of(watch, message);
        channel_fail(watch->source, "item %.*s was refused: %.*s", (int)name.length, (const char *)name.bytes,
                     (int)(message->end - message->body), (const char *)message->body);
    } else {
        return false;
    }
    return true;
}

void watch_read(void *context, struct text messages)
{
    struct watch *watch = context;
    const uint8_t *at = messages.bytes, *end = at + messages.length;
    meter_enter(&watch->meter);
    if (watch->source->lost)
        meter_count(&watch->meter, COUNT_LOST, atomic_exchange(&watch->source->lost, 0));
    for (struct message message; at < end && message_parse(at, end, &message) && on_message(watch, &message);)
        at = message.end;
    meter_leave(&watch->meter);
    if (at < end)
        channel_fail_malformed(watch->source);
}
