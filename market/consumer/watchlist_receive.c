#include "base/os/clock.h"
#include "base/os/wake.h"
#include "market/consumer/verify.h"
#include "market/consumer/watchlist.h"

#include <inttypes.h>
#include <sys/param.h>

/* Moves the phase that has just ended to `kept`. */
static void keep_phase(struct watchlist *watchlist, struct figures **kept)
{
    struct meter *meter = &watchlist->meter;
    struct figures *spare = *kept;
    meter_fold(meter);
    figures_clear(spare);
    *kept = meter->phase;
    meter->phase = spare;
}

void watchlist_end_startup(struct watchlist *watchlist)
{
    watchlist->mark_ns = clock_now_ns();
    watchlist->startup_ns = MAX(watchlist->mark_ns - watchlist->started_ns, 1);
    keep_phase(watchlist, &watchlist->startup);
}

void watchlist_end_window(struct watchlist *watchlist)
{
    uint64_t now = clock_now_ns();
    watchlist->window_ns = now - watchlist->mark_ns;
    watchlist->mark_ns = now;
    keep_phase(watchlist, &watchlist->window);
}

/* A hub with several providers forwards each one's mark, with their number as its sequence. The last one ends the
 * window. */
static void on_mark(struct watchlist *watchlist, const struct message *mark)
{
    if (mark->owner != watchlist->setup->group || ++watchlist->mark_copies < mark->sequence)
        return;
    watchlist->mark_copies = 0;
    watchlist->marks_passed = mark->stream;
    watchlist_end_window(watchlist);
    wake_main();
}

static struct text name_of(const struct watchlist *watchlist, const struct message *message)
{
    return item_name(&watchlist->setup->items, slice_item(&watchlist->slice, message->stream));
}

static bool check_order(const struct watchlist *watchlist, const struct message *message, struct error *error)
{
    const struct watchlist_item *received = &watchlist->items[message->stream];
    const struct item *item = &watchlist->setup->items.items[slice_item(&watchlist->slice, message->stream)];
    if (message_domain(message) != item->domain)
        return fail(error, "it is of another domain");
    if (message->kind == KIND_IMAGE)
        return (!received->has_image && text_equals(message->name, name_of(watchlist, message))) ||
               fail(error, "it came twice, or names another item");
    if (!received->has_image || item->snapshot || watchlist->setup->snapshot)
        return fail(error, received->has_image ? "the item is a snapshot" : "it came before the image");
    return message->kind != KIND_UPDATE || message->sequence == received->updates ||
           fail(error, "there is a gap: it is number %u, and number %u was next", message->sequence, received->updates);
}

static void verify(struct watchlist *watchlist, const struct message *message)
{
    static const char *const kinds[] = {[KIND_IMAGE] = "the image",
                                        [KIND_UPDATE] = "an update",
                                        [KIND_POSTED] = "a post",
                                        [KIND_GENERIC] = "a generic message"};
    struct error problem;
    problem.exit_code = EXIT_OK;
    bool in_order = check_order(watchlist, message, &problem);
    if (in_order && verify_content(&watchlist->states, watchlist->setup->dictionary, message,
                                   &watchlist->decoder.content, &problem))
        return;
    struct text name = name_of(watchlist, message);
    channel_fail(watchlist->source, "--verify: %s of %.*s is wrong: %s\n  %s", kinds[message->kind], (int)name.length,
                 (const char *)name.bytes, problem.text,
                 in_order ? "give the consumer the provider's --msg-file"
                          : "the transport or a hub has lost or reordered it");
}

static void on_image(struct watchlist *watchlist, const struct message *image)
{
    struct watchlist_item *received = &watchlist->items[image->stream];
    bool first = !received->has_image;
    *received = (struct watchlist_item){image->sequence, true};
    meter_count(&watchlist->meter, COUNT_IMAGES, first);
    meter_count(&watchlist->meter, COUNT_IMAGE_BYTES, first ? (size_t)(image->end - image->start) : 0);
    if (!first || ++watchlist->images < watchlist->slice.count)
        return;
    watchlist_end_startup(watchlist);
    watchlist->complete = true;
    engine_wake(&watchlist->engine);
    wake_main();
}

static bool on_content(struct watchlist *watchlist, const struct message *message)
{
    struct meter *meter = &watchlist->meter;
    if (!decode_content(&watchlist->decoder, message))
        return false;
    bool others_post = message->kind == KIND_POSTED && message->owner != watchlist->id;
    if ((message->flags & FLAG_TIMED) && !others_post && !meter_time(meter, message, &watchlist->decoder.content))
        return false;
    meter_count(meter, COUNT_FIELDS, watchlist->decoder.field_count);
    if (watchlist->setup->verify)
        verify(watchlist, message);
    if (message->kind == KIND_UPDATE) {
        meter_count(meter, COUNT_UPDATES, 1);
        meter_count(meter, COUNT_UPDATE_BYTES, (size_t)(message->end - message->start));
        if (watchlist->setup->verify)
            watchlist->items[message->stream].updates++;
    } else if (message->kind == KIND_IMAGE) {
        on_image(watchlist, message);
    } else {
        meter_count(meter, message->kind == KIND_POSTED ? COUNT_POSTED : COUNT_GENERICS_RECEIVED, 1);
    }
    return true;
}

static bool on_message(struct watchlist *watchlist, const struct message *message)
{
    if (message->kind >= KIND_IMAGE)
        return message->kind <= KIND_GENERIC && message->kind != KIND_POST &&
               message->stream < watchlist->slice.count && on_content(watchlist, message);
    if (message->kind == KIND_NOTE) {
        channel_hand_over(watchlist->source, message);
    } else if (message->kind == KIND_MARK) {
        on_mark(watchlist, message);
    } else if (message->kind == KIND_CLOSE && message->stream < watchlist->slice.count) {
        struct text name = name_of(watchlist, message);
        channel_fail(watchlist->source, "item %.*s was refused: %.*s", (int)name.length, (const char *)name.bytes,
                     (int)(message->end - message->body), (const char *)message->body);
    } else {
        return false;
    }
    return true;
}

void watchlist_read(void *context, struct text messages)
{
    struct watchlist *watchlist = context;
    const uint8_t *at = messages.bytes, *end = at + messages.length;
    meter_enter(&watchlist->meter);
    if (watchlist->source->lost)
        meter_count(&watchlist->meter, COUNT_LOST, atomic_exchange(&watchlist->source->lost, 0));
    for (struct message message; at < end && message_parse(at, end, &message) && on_message(watchlist, &message);)
        at = message.end;
    meter_leave(&watchlist->meter);
    if (at < end)
        channel_fail_malformed(watchlist->source);
}
