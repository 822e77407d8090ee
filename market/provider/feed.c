#include "market/provider/feed.h"

#include "base/memory.h"
#include "base/os/clock.h"

#include <inttypes.h>
#include <sys/param.h>

/* Bursts of updates and of images take turns, so that neither starves the other however far behind it is. */
enum { UPDATE_BURST = 64 };

/* Posts come back as they arrive, so they are not read while this much is waiting to be sent. */
enum { MOST_UNSENT = 4 << 20 };

/* The round robin takes runs of this many neighbouring items, which share cache lines. */
enum { RUN = 16 };

void feed_set_pace(struct feed *feed, struct pace pace, uint64_t now_ns)
{
    feed->pace = pace;
    feed->schedules++;
    feed->updates = cadence_start(feed->open_count ? pace : (struct pace){0}, feed->thread->setup->tick_rate, now_ns);
}

void feed_free(struct feed *feed)
{
    fifo_free(&feed->requests);
    free(feed->items);
    free(feed->round_robin);
    free(feed);
}

/* Restarts the schedules when the first item opens, and stops them when the last one closes. */
static void count_open(struct feed *feed, bool one_more)
{
    const struct market_setup *setup = feed->thread->setup;
    feed->open_count = one_more ? feed->open_count + 1 : feed->open_count - 1;
    if (feed->open_count != (size_t)one_more)
        return;
    uint64_t now = clock_now_ns();
    feed_set_pace(feed, feed->pace, now);
    feed->generics = cadence_start(one_more ? setup->generics : (struct pace){0}, setup->tick_rate, now);
}

static struct feed_item *item_of(struct feed *feed, uint32_t stream)
{
    if (stream >= feed->item_count) {
        feed->items = grow(feed->items, &feed->item_capacity, stream + 1, sizeof *feed->items);
        memset(&feed->items[feed->item_count], 0, (stream + 1 - feed->item_count) * sizeof *feed->items);
        feed->item_count = stream + 1;
    }
    return &feed->items[stream];
}

static void open_item(struct feed *feed, uint32_t stream, enum market_domain domain)
{
    struct feed_item *item = &feed->items[stream];
    if (!item->listed) {
        feed->round_robin = grow(feed->round_robin, &feed->round_robin_capacity, feed->round_robin_count + 1,
                                 sizeof *feed->round_robin);
        feed->round_robin[feed->round_robin_count++] = stream;
    }
    item->domain = (uint8_t)domain;
    item->open = item->listed = true;
    count_open(feed, true);
}

static void refuse_item(struct feed *feed, const struct message *request, const char *reason)
{
    fifo_put(&feed->channel->out, &(struct message){KIND_CLOSE, 0, request->stream},
             (struct text){(const uint8_t *)reason, (uint32_t)strlen(reason)});
}

/* An item that is asked for again gets its current state, as a hub without a cache needs for a late consumer. */
static void answer(struct feed *feed, const struct message *request)
{
    struct provider_thread *thread = feed->thread;
    enum market_domain domain = message_domain(request);
    struct feed_item *item = item_of(feed, request->stream);
    bool opens = !item->open && !(request->flags & FLAG_SNAPSHOT);
    if (!template_at(&thread->setup->templates, domain, TEMPLATE_REFRESH, 0)) {
        refuse_item(feed, request, "the provider's message file has no templates for its domain");
        return;
    }
    if (opens && feed->open_count >= thread->setup->open_limit) {
        refuse_item(feed, request, "the connection has as many items open as the provider's --open-limit allows");
        return;
    }
    struct fifo *out = &feed->channel->out;
    struct message image = {KIND_IMAGE, domain_flag(domain) | FLAG_NAMED, request->stream, item->updates,
                            request->name};
    const struct content *state = states_after(&thread->states, domain, item->updates, true);
    size_t before = fifo_length(out);
    fifo_finish(out, encode_content(fifo_begin(out, &image, thread->states.bound), state, domain, NULL));
    meter_count(&thread->meter, COUNT_IMAGES, 1);
    meter_count(&thread->meter, COUNT_IMAGE_BYTES, fifo_length(out) - before);
    if (opens)
        open_item(feed, request->stream, domain);
}

static bool take_request(struct feed *feed, struct message *request)
{
    if (feed->published == feed->unsolicited.count)
        return fifo_take(&feed->requests, request);
    const struct item_list *list = &feed->thread->setup->items;
    size_t index = slice_item(&feed->unsolicited, feed->published);
    *request = (struct message){KIND_REQUEST, domain_flag(list->items[index].domain), (uint32_t)feed->published++,
                                .name = item_name(list, index)};
    return true;
}

static void send_images(struct feed *feed)
{
    struct message request;
    for (uint64_t left = feed->thread->setup->refresh_burst; left > 0 && take_request(feed, &request); left--) {
        if (request.kind == KIND_REQUEST) {
            answer(feed, &request);
        } else if (item_of(feed, request.stream)->open) {
            feed->items[request.stream].open = false;
            count_open(feed, false);
        }
    }
}

/* A stride that is coprime with the number of runs visits every item once a round. One near the golden ratio also mixes
 * them evenly. Otherwise, items that were opened together, such as those common to all consumers, would be updated
 * together. */
static void choose_stride(struct feed *feed, size_t runs)
{
    for (feed->stride = runs * 618 / 1000;; feed->stride++) {
        size_t a = runs, b = feed->stride;
        for (size_t rest; b; a = b, b = rest)
            rest = a % b;
        if (a == 1)
            break;
    }
    feed->stride_for = runs;
}

/* Some item must be open. */
static uint32_t next_stream(struct feed *feed, size_t *position)
{
    for (;;) {
        if (++*position % RUN == 0 || *position >= feed->round_robin_count) {
            size_t runs = (feed->round_robin_count + RUN - 1) / RUN;
            if (feed->stride_for != runs)
                choose_stride(feed, runs);
            *position = ((*position - 1) / RUN + feed->stride) % runs * RUN;
        }
        uint32_t stream = feed->round_robin[*position];
        if (feed->items[stream].open)
            return stream;
        feed->items[stream].listed = false;
        feed->round_robin[*position] = feed->round_robin[--feed->round_robin_count];
    }
}

/* Sends the updates or generic messages that are due. An item whose domain has no such template is skipped. */
static void send_due(struct feed *feed, enum message_kind kind, uint64_t now_ns)
{
    struct provider_thread *thread = feed->thread;
    struct fifo *out = &feed->channel->out;
    bool updating = kind == KIND_UPDATE;
    struct cadence *cadence = updating ? &feed->updates : &feed->generics;
    uint64_t due = cadence_due(cadence, now_ns, UPDATE_BURST), sent = 0, timed = 0;
    size_t before = fifo_length(out);
    for (size_t missed = 0; sent < due;) {
        uint32_t stream = next_stream(feed, updating ? &feed->update_position : &feed->generic_position);
        struct feed_item *item = &feed->items[stream];
        uint32_t *cursor = updating ? &item->updates : &item->generics;
        const struct content *content = template_at(&thread->setup->templates, item->domain,
                                                    updating ? TEMPLATE_UPDATE : TEMPLATE_GENERIC, *cursor);
        if (content) {
            struct message message = {(uint8_t)kind, domain_flag(item->domain), stream, (*cursor)++,
                                      .clock = thread->meter.clock};
            timed += cadence_send(cadence, out, &message, content, thread->states.bound);
            sent++;
            missed = 0;
        } else if (++missed > feed->open_count) {
            channel_fail(feed->channel, "the provider's message file has no %s for the domain of any open item",
                         updating ? "updateMsg" : "genMsg");
            *cadence = (struct cadence){0};
            break;
        }
    }
    if (updating) {
        feed->updates_sent += sent;
        meter_count(&thread->meter, COUNT_UPDATES, sent);
        meter_count(&thread->meter, COUNT_UPDATE_BYTES, fifo_length(out) - before);
    } else {
        meter_count(&thread->meter, COUNT_GENERICS_SENT, sent);
        meter_count(&thread->meter, COUNT_GENERICS_TIMED, timed);
    }
}

static bool on_message(struct feed *feed, const struct message *message)
{
    struct provider_thread *thread = feed->thread;
    if (message->kind == KIND_REQUEST || message->kind == KIND_CLOSE) {
        meter_count(&thread->meter, COUNT_REQUESTS, message->kind == KIND_REQUEST);
        if (message->stream < MAX_ITEMS)
            fifo_forward(&feed->requests, message, message->stream);
        return message->stream < MAX_ITEMS;
    }
    if ((message->kind != KIND_POST && message->kind != KIND_GENERIC) || !decode_content(&thread->decoder, message))
        return false;
    meter_count(&thread->meter, COUNT_FIELDS, thread->decoder.field_count);
    meter_count(&thread->meter, message->kind == KIND_POST ? COUNT_POSTS : COUNT_GENERICS_RECEIVED, 1);
    if (message->kind == KIND_GENERIC)
        return !(message->flags & FLAG_TIMED) || meter_time(&thread->meter, message, &thread->decoder.content);
    if (message->stream < feed->item_count && feed->items[message->stream].open) {
        size_t before = fifo_length(&feed->channel->out);
        *fifo_forward(&feed->channel->out, message, message->stream) = KIND_POSTED;
        feed->owed_bytes = MIN(feed->owed_bytes + fifo_length(&feed->channel->out) - before, MOST_UNSENT);
        meter_count(&thread->meter, COUNT_POSTED, 1);
    }
    return true;
}

uint64_t feed_do_work(struct feed *feed, uint64_t now_ns)
{
    struct channel *channel = feed->channel;
    bool reads = fifo_length(&channel->out) < MOST_UNSENT;
    if (reads)
        channel_collect(channel);
    for (struct message message; channel_next(channel, &message);)
        if (!on_message(feed, &message))
            channel_fail_malformed(channel);
    if (channel_has_room(channel))
        feed->owed_bytes = 0;
    if (channel_has_room(channel) || feed->owed_bytes > 0) {
        size_t before = fifo_length(&channel->out);
        send_due(feed, KIND_UPDATE, now_ns);
        send_due(feed, KIND_GENERIC, now_ns);
        send_images(feed);
        feed->owed_bytes -= MIN(feed->owed_bytes, fifo_length(&channel->out) - before);
    }
    bool images_wait = fifo_length(&feed->requests) > 0 || feed->published < feed->unsolicited.count;
    uint64_t update_ns = cadence_next_ns(&feed->updates), generic_ns = cadence_next_ns(&feed->generics);
    uint64_t next_ns = images_wait || !reads ? 0 : MIN(update_ns, generic_ns);
    uint64_t retry_ns = channel_pump(channel, now_ns, next_ns <= now_ns);
    if (retry_ns != NEVER)
        return retry_ns;
    return next_ns <= now_ns ? 0 : next_ns;
}
