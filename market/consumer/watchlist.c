#include "market/consumer/watchlist.h"

#include "base/memory.h"
#include "base/os/clock.h"
#include "base/os/host.h"

#include <sys/param.h>

enum { BURST = 256 };

static const struct item *item_of(const struct watch *watch, size_t stream)
{
    return &watch->setup->items.items[slice_item(&watch->slice, stream)];
}

static void send_requests(struct watch *watch, uint64_t now_ns)
{
    struct cadence *requests = &watch->requests;
    uint64_t due = cadence_due(requests, now_ns, MIN(BURST, watch->slice.count - requests->position));
    watch->meter.aside[COUNT_REQUESTS] += due;
    for (; due > 0; due--) {
        uint32_t stream = (uint32_t)requests->position++;
        const struct item *item = item_of(watch, stream);
        uint8_t snapshot = item->snapshot || watch->setup->snapshot ? FLAG_SNAPSHOT : 0;
        fifo_put(&watch->channel->out,
                 &(struct message){KIND_REQUEST, domain_flag(item->domain) | snapshot | FLAG_NAMED, stream,
                                   .name = item_name(&watch->setup->items, slice_item(&watch->slice, stream))},
                 (struct text){0});
    }
    if (requests->position == watch->slice.count)
        requests->flow.count = 0;
}

/* Sends the posts or generic messages that are due. Each round sends the same template to every item, so the round's
 * number selects the template. */
static void run_schedule(struct watch *watch, struct send_schedule *send_schedule, enum message_kind kind,
                         uint64_t now_ns)
{
    const struct market_setup *setup = watch->setup;
    bool posting = kind == KIND_POST;
    if (send_schedule->count == 0 || !watch->complete)
        return;
    if (!send_schedule->cadence.flow.count)
        send_schedule->cadence = cadence_start(posting ? setup->posts : setup->generics, setup->tick_rate, now_ns);
    uint64_t due = cadence_due(&send_schedule->cadence, now_ns, BURST), timed = 0;
    for (uint64_t i = 0; i < due; i++) {
        uint32_t stream = send_schedule->streams[send_schedule->cadence.position % send_schedule->count];
        uint32_t round = (uint32_t)(send_schedule->cadence.position / send_schedule->count);
        enum market_domain domain = item_of(watch, stream)->domain;
        struct message message = {
            (uint8_t)kind, domain_flag(domain) | (posting ? FLAG_OWNED : 0), stream, round, .clock = watch->meter.clock,
            watch->id};
        const struct content *content =
            template_at(&setup->templates, domain, posting ? TEMPLATE_POST : TEMPLATE_GENERIC, round);
        timed += cadence_send(&send_schedule->cadence, &watch->channel->out, &message, content, watch->bound);
    }
    watch->meter.aside[posting ? COUNT_POSTS : COUNT_GENERICS_SENT] += due;
    if (!posting)
        watch->meter.aside[COUNT_GENERICS_TIMED] += timed;
}

static uint64_t turn(void *context, uint64_t now_ns)
{
    struct watch *watch = context;
    if (!watch->channel)
        return NEVER;
    if (channel_has_room(watch->channel)) {
        send_requests(watch, now_ns);
        run_schedule(watch, &watch->posts, KIND_POST, now_ns);
        run_schedule(watch, &watch->generics, KIND_GENERIC, now_ns);
    }
    uint64_t times_ns[] = {cadence_next_ns(&watch->requests), cadence_next_ns(&watch->posts.cadence),
                           cadence_next_ns(&watch->generics.cadence)};
    uint64_t next_ns = MIN(times_ns[0], MIN(times_ns[1], times_ns[2]));
    uint64_t retry_ns = channel_pump(watch->channel, now_ns, next_ns <= now_ns);
    if (retry_ns != NEVER)
        return retry_ns;
    return next_ns <= now_ns ? 0 : next_ns;
}

static void list_schedule(const struct watch *watch, struct send_schedule *send_schedule, bool posting)
{
    size_t capacity = 0;
    for (uint32_t stream = 0; stream < watch->slice.count; stream++) {
        if (posting ? item_of(watch, stream)->post : item_of(watch, stream)->generic) {
            send_schedule->streams =
                grow(send_schedule->streams, &capacity, send_schedule->count + 1, sizeof *send_schedule->streams);
            send_schedule->streams[send_schedule->count++] = stream;
        }
    }
}

void watch_open(struct watch *watch, const struct market_setup *setup, size_t thread, struct sample_file *log)
{
    watch->setup = setup;
    watch->slice = slice_of(setup, thread);
    watch->id = host_random_id();
    watch->items = allocate(watch->slice.count * sizeof *watch->items);
    watch->startup = allocate_scratch(sizeof *watch->startup);
    watch->window = allocate_scratch(sizeof *watch->window);
    meter_open(&watch->meter, NULL, log);
    states_open(&watch->states, &setup->templates);
    watch->bound = watch->states.bound;
    if (setup->posts.rate)
        list_schedule(watch, &watch->posts, true);
    if (setup->generics.rate)
        list_schedule(watch, &watch->generics, false);
    watch->engine = (struct engine){turn, watch, &setup->thread_cpus[thread], setup->spin};
    engine_start(&watch->engine);
}

void watch_start(struct watch *watch)
{
    meter_enter(&watch->meter);
    uint64_t now = watch->started_ns = clock_now_ns();
    meter_leave(&watch->meter);
    engine_enter(&watch->engine);
    watch->requests = cadence_start((struct pace){watch->setup->request_rate}, watch->setup->tick_rate, now);
    engine_leave(&watch->engine);
}

void watch_close(struct watch *watch)
{
    engine_stop(&watch->engine);
    states_close(&watch->states);
    decoder_free(&watch->decoder);
    meter_close(&watch->meter);
    free(watch->generics.streams);
    free(watch->posts.streams);
    free(watch->window);
    free(watch->startup);
    free(watch->items);
}
