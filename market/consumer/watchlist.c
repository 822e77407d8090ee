#include "market/consumer/watchlist.h"

#include "base/memory.h"
#include "base/os/clock.h"
#include "base/os/host.h"

#include <sys/param.h>

enum { BURST = 256 };

static const struct item *item_of(const struct watchlist *watchlist, size_t stream)
{
    return &watchlist->setup->items.items[slice_item(&watchlist->slice, stream)];
}

static void send_requests(struct watchlist *watchlist, uint64_t now_ns)
{
    struct cadence *requests = &watchlist->requests;
    uint64_t due = cadence_due(requests, now_ns, MIN(BURST, watchlist->slice.count - requests->position));
    watchlist->meter.aside[COUNT_REQUESTS] += due;
    for (; due > 0; due--) {
        uint32_t stream = (uint32_t)requests->position++;
        const struct item *item = item_of(watchlist, stream);
        uint8_t snapshot = item->snapshot || watchlist->setup->snapshot ? FLAG_SNAPSHOT : 0;
        fifo_put(&watchlist->channel->out,
                 &(struct message){KIND_REQUEST, domain_flag(item->domain) | snapshot | FLAG_NAMED, stream,
                                   .name = item_name(&watchlist->setup->items, slice_item(&watchlist->slice, stream))},
                 (struct text){0});
    }
    if (requests->position == watchlist->slice.count)
        requests->flow.count = 0;
}

/* Sends the posts or generic messages that are due. Each round sends the same template to every item, so the round's
 * number selects the template. */
static void run_schedule(struct watchlist *watchlist, struct send_schedule *schedule, enum message_kind kind,
                         uint64_t now_ns)
{
    const struct market_setup *setup = watchlist->setup;
    bool posting = kind == KIND_POST;
    if (schedule->count == 0 || !watchlist->complete)
        return;
    if (!schedule->cadence.flow.count)
        schedule->cadence = cadence_start(posting ? setup->posts : setup->generics, setup->tick_rate, now_ns);
    uint64_t due = cadence_due(&schedule->cadence, now_ns, BURST), timed = 0;
    for (uint64_t i = 0; i < due; i++) {
        uint32_t stream = schedule->streams[schedule->cadence.position % schedule->count];
        uint32_t round = (uint32_t)(schedule->cadence.position / schedule->count);
        enum market_domain domain = item_of(watchlist, stream)->domain;
        struct message message = {(uint8_t)kind,
                                  domain_flag(domain) | (posting ? FLAG_OWNED : 0),
                                  stream,
                                  round,
                                  .clock = watchlist->meter.clock,
                                  watchlist->id};
        const struct content *content =
            template_at(&setup->templates, domain, posting ? TEMPLATE_POST : TEMPLATE_GENERIC, round);
        timed += cadence_send(&schedule->cadence, &watchlist->channel->out, &message, content, watchlist->bound);
    }
    watchlist->meter.aside[posting ? COUNT_POSTS : COUNT_GENERICS_SENT] += due;
    if (!posting)
        watchlist->meter.aside[COUNT_GENERICS_TIMED] += timed;
}

static uint64_t do_work(void *context, uint64_t now_ns)
{
    struct watchlist *watchlist = context;
    if (!watchlist->channel)
        return NEVER;
    if (channel_has_room(watchlist->channel)) {
        send_requests(watchlist, now_ns);
        run_schedule(watchlist, &watchlist->posts, KIND_POST, now_ns);
        run_schedule(watchlist, &watchlist->generics, KIND_GENERIC, now_ns);
    }
    uint64_t times_ns[] = {cadence_next_ns(&watchlist->requests), cadence_next_ns(&watchlist->posts.cadence),
                           cadence_next_ns(&watchlist->generics.cadence)};
    uint64_t next_ns = MIN(times_ns[0], MIN(times_ns[1], times_ns[2]));
    uint64_t retry_ns = channel_pump(watchlist->channel, now_ns, next_ns <= now_ns);
    if (retry_ns != NEVER)
        return retry_ns;
    return next_ns <= now_ns ? 0 : next_ns;
}

static void list_schedule(const struct watchlist *watchlist, struct send_schedule *schedule, bool posting)
{
    size_t capacity = 0;
    for (uint32_t stream = 0; stream < watchlist->slice.count; stream++) {
        if (posting ? item_of(watchlist, stream)->post : item_of(watchlist, stream)->generic) {
            schedule->streams = grow(schedule->streams, &capacity, schedule->count + 1, sizeof *schedule->streams);
            schedule->streams[schedule->count++] = stream;
        }
    }
}

void watchlist_open(struct watchlist *watchlist, const struct market_setup *setup, size_t thread,
                    struct sample_file *log)
{
    watchlist->setup = setup;
    watchlist->slice = slice_of(setup, thread);
    watchlist->id = host_random_id();
    watchlist->items = allocate(watchlist->slice.count * sizeof *watchlist->items);
    watchlist->startup = allocate_scratch(sizeof *watchlist->startup);
    watchlist->window = allocate_scratch(sizeof *watchlist->window);
    meter_open(&watchlist->meter, NULL, log);
    states_open(&watchlist->states, &setup->templates);
    watchlist->bound = watchlist->states.bound;
    if (setup->posts.rate)
        list_schedule(watchlist, &watchlist->posts, true);
    if (setup->generics.rate)
        list_schedule(watchlist, &watchlist->generics, false);
    watchlist->engine = (struct engine){do_work, watchlist, &setup->thread_cpus[thread], setup->spin};
    engine_start(&watchlist->engine);
}

void watchlist_start(struct watchlist *watchlist)
{
    meter_enter(&watchlist->meter);
    uint64_t now = watchlist->started_ns = clock_now_ns();
    meter_leave(&watchlist->meter);
    engine_enter(&watchlist->engine);
    watchlist->requests =
        cadence_start((struct pace){watchlist->setup->request_rate}, watchlist->setup->tick_rate, now);
    engine_leave(&watchlist->engine);
}

void watchlist_close(struct watchlist *watchlist)
{
    engine_stop(&watchlist->engine);
    states_close(&watchlist->states);
    decoder_free(&watchlist->decoder);
    meter_close(&watchlist->meter);
    free(watchlist->generics.streams);
    free(watchlist->posts.streams);
    free(watchlist->window);
    free(watchlist->startup);
    free(watchlist->items);
}
