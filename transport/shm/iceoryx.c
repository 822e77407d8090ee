/* iceoryx's own C binding: loaned chunks, no copy and no DDS. */
#include "transport/catalogue.h"

#include "base/os/cpu.h"
#include "transport/receiver.h"
#include "transport/shm/roudi.h"
#include "transport/shm/window.h"

#include <iceoryx_binding_c/publisher.h>
#include <iceoryx_binding_c/subscriber.h>
#include <iceoryx_binding_c/user_trigger.h>
#include <iceoryx_binding_c/wait_set.h>
#include <inttypes.h>

/* The C binding does not tell a chunk's size, so a word in front of the sample does. */
struct chunk {
    uint64_t size;
    uint8_t sample[];
};

struct iceoryx_link {
    struct link base;
    struct receiver receiver;
    struct window window;
    iox_pub_t publisher;
    iox_sub_t subscriber;
    iox_ws_t waitset; /* only when blocking: an attached one makes every send post a semaphore */
    iox_user_trigger_t stop;
};

static void receive(struct link *base)
{
    struct iceoryx_link *link = (struct iceoryx_link *)base;
    while (!receiver_is_stopping(&link->receiver)) {
        const void *taken;
        if (iox_sub_take_chunk(link->subscriber, &taken) == ChunkReceiveResult_SUCCESS) {
            const struct chunk *chunk = taken;
            link_deliver(base, chunk->sample, chunk->size);
            iox_sub_release_chunk(link->subscriber, taken);
            window_note_received(&link->window);
        } else if (link->waitset) {
            iox_notification_info_t events[2];
            uint64_t missed;
            iox_ws_wait(link->waitset, events, COUNT_OF(events), &missed);
        } else if (base->spec->config.yield) {
            sched_yield();
        }
    }
}

static void make_ports(struct iceoryx_link *link)
{
    const struct link_spec *spec = link->base.spec;
    struct label instance;
    TEXT_FORMAT(instance.text, "%" PRIx64 "-%u", spec->run_id, spec->config.number);
    iox_sub_options_t options;
    iox_sub_options_init(&options);
    options.queueCapacity = spec->config.depth;
    options.historyRequest = 0;
    bool publisher = spec_is_publisher(spec);
    link->subscriber =
        iox_sub_init(&(iox_sub_storage_t){0}, "ddsweep", instance.text, publisher ? "echo" : "ping", &options);
    if (spec_sends(spec))
        link->publisher =
            iox_pub_init(&(iox_pub_storage_t){0}, "ddsweep", instance.text, publisher ? "ping" : "echo", NULL);
}

static bool make_waitset(struct iceoryx_link *link, struct error *error)
{
    link->waitset = iox_ws_init(&(iox_ws_storage_t){0});
    link->stop = iox_user_trigger_init(&(iox_user_trigger_storage_t){0});
    return (iox_ws_attach_subscriber_state(link->waitset, link->subscriber, SubscriberState_HAS_DATA, 0, NULL) ==
                WaitSetResult_SUCCESS &&
            iox_ws_attach_user_trigger_event(link->waitset, link->stop, 1, NULL) == WaitSetResult_SUCCESS) ||
           fail(error, "iceoryx cannot make a wait set");
}

static void interrupt(struct link *base)
{
    struct iceoryx_link *link = (struct iceoryx_link *)base;
    if (link->waitset)
        iox_user_trigger_trigger(link->stop);
}

static void close_link(struct link *base)
{
    struct iceoryx_link *link = (struct iceoryx_link *)base;
    receiver_stop(&link->receiver, interrupt);
    if (link->waitset) {
        iox_ws_deinit(link->waitset);
        iox_user_trigger_deinit(link->stop);
    }
    if (link->publisher)
        iox_pub_deinit(link->publisher);
    if (link->subscriber)
        iox_sub_deinit(link->subscriber);
    window_close(&link->window);
    free(link);
}

static struct link *open_link(struct link_spec *spec, struct error *error)
{
    struct iceoryx_link *link = allocate(sizeof *link);
    link->base.spec = spec;
    /* iceoryx's own way to be reliable blocks the sender, for ever if a subscriber has died. */
    if (roudi_join(spec, sizeof(struct chunk), error) &&
        (!spec->config.reliable || window_open(&link->window, spec, spec->config.depth, error))) {
        make_ports(link);
        if (spec->config.wait == WAIT_SPIN || make_waitset(link, error)) {
            receiver_start(&link->receiver, &link->base, receive);
            return &link->base;
        }
    }
    close_link(&link->base);
    return NULL;
}

static bool ready(struct link *base)
{
    struct iceoryx_link *link = (struct iceoryx_link *)base;
    return !link->publisher || iox_pub_has_subscribers(link->publisher);
}

static enum send_result claim(struct link *base, size_t size, struct sample **sample)
{
    struct iceoryx_link *link = (struct iceoryx_link *)base;
    void *loan;
    if (!window_has_room(&link->window) ||
        iox_pub_loan_chunk(link->publisher, &loan, (uint32_t)(sizeof(struct chunk) + size)) != AllocationResult_SUCCESS)
        return SEND_WOULD_BLOCK;
    struct chunk *chunk = loan;
    chunk->size = size;
    *sample = (struct sample *)chunk->sample;
    return SEND_OK;
}

static enum send_result commit(struct link *base, struct sample *sample, size_t size)
{
    struct iceoryx_link *link = (struct iceoryx_link *)base;
    (void)size;
    iox_pub_publish_chunk(link->publisher, (char *)sample - sizeof(struct chunk));
    window_note_sent(&link->window);
    return SEND_OK;
}

static struct evidence evidence(struct link *base)
{
    if (!ready(base))
        return evidence_make(PATH_UNVERIFIED, "RouDi shows no subscriber on the port");
    return evidence_make(PATH_VERIFIED, "the ends share one RouDi, which has connected their ports");
}

const struct transport iceoryx_transport = {"iceoryx",
                                            "iceoryx's C binding, with loaned chunks",
                                            CAN_BE_RELIABLE | SHARES_MEMORY,
                                            AF_UNSPEC,
                                            SAMPLE_MAX_SIZE,
                                            .open = open_link,
                                            .ready = ready,
                                            .claim = claim,
                                            .commit = commit,
                                            .evidence = evidence,
                                            .close = close_link};
