/* The least that the hardware allows: one ring for pings and one for echoes, in one private segment. */
#include "transport/catalogue.h"

#include "base/os/cpu.h"
#include "base/os/segment.h"
#include "transport/receiver.h"
#include "transport/shm/ring.h"

struct ring_link {
    struct link base;
    struct receiver receiver;
    struct segment segment;
    size_t reader_index;
    /* On separate cache lines, since a stream's send and receive threads each write to one. */
    _Alignas(CACHE_LINE) struct ring outbound;
    _Alignas(CACHE_LINE) struct ring inbound;
};

static void receive(struct link *base)
{
    struct ring_link *link = (struct ring_link *)base;
    struct ring *ring = &link->inbound;
    const struct link_config *config = &base->spec->config;
    ring_attach(ring, link->reader_index, config->wait == WAIT_BLOCK);
    while (!receiver_is_stopping(&link->receiver)) {
        const struct ring_slot *slot = ring_peek(ring);
        if (slot) {
            link_deliver(base, slot->message, slot->size);
            ring_release(ring);
        } else if (config->wait == WAIT_BLOCK) {
            ring_sleep(ring, &link->receiver.stopping);
        } else if (config->yield) {
            sched_yield();
        }
    }
    ring_detach(ring);
}

static struct ring_shape shape_for(const struct link_config *config, size_t readers)
{
    enum { STREAM_BYTES = 1 << 20 };
    size_t slots = 2;
    while (slots < config->depth || (config->streaming && slots * (config->max_size + CACHE_LINE) <= STREAM_BYTES))
        slots *= 2;
    return (struct ring_shape){.readers = readers, .slots = slots, .max_size = config->max_size};
}

static void interrupt(struct link *base)
{
    struct ring_link *link = (struct ring_link *)base;
    ring_wake(&link->inbound.shared->readers[link->reader_index]);
}

static void close_link(struct link *base)
{
    struct ring_link *link = (struct ring_link *)base;
    receiver_stop(&link->receiver, interrupt);
    segment_detach(&link->segment);
    free(link);
}

static struct link *open_link(struct link_spec *spec, struct error *error)
{
    struct link_config *config = &spec->config;
    bool publisher = spec_is_publisher(spec);
    struct ring_shape ping_shape = shape_for(config, config->last_cookie - config->first_cookie + 1),
                      echo_shape = shape_for(config, 1);
    size_t size = ring_bytes(ping_shape) + ring_bytes(echo_shape);
    struct ring_link *link = allocate(sizeof *link);
    link->base.spec = spec;
    if (!(publisher ? segment_create(&link->segment, size, error)
                    : segment_attach(&link->segment, config->segment, size, error))) {
        free(link);
        return NULL;
    }
    config->segment = link->segment.handle;
    struct ring pings = ring_view(link->segment.memory, ping_shape);
    struct ring echoes = ring_view((char *)link->segment.memory + ring_bytes(ping_shape), echo_shape);
    if (publisher) {
        ring_format(&pings);
        ring_format(&echoes);
    }
    link->outbound = publisher ? pings : echoes;
    link->inbound = publisher ? echoes : pings;
    link->reader_index = publisher ? 0 : spec->self.cookie - config->first_cookie;
    receiver_start(&link->receiver, &link->base, receive);
    return &link->base;
}

static bool ready(struct link *base)
{
    return ring_all_attached(&((struct ring_link *)base)->outbound);
}

static enum send_result claim(struct link *base, size_t size, struct sample **sample)
{
    (void)size;
    *sample = ring_claim(&((struct ring_link *)base)->outbound);
    return *sample ? SEND_OK : SEND_WOULD_BLOCK;
}

static enum send_result commit(struct link *base, struct sample *sample, size_t size)
{
    (void)sample;
    struct ring *ring = &((struct ring_link *)base)->outbound;
    ring_commit(ring, size);
    if (base->spec->config.streaming)
        ring_prefetch(ring);
    return SEND_OK;
}

static struct evidence evidence(struct link *base)
{
    if (!ready(base))
        return evidence_make(PATH_UNVERIFIED, "not every reader has taken its seat in the ring");
    return evidence_make(PATH_VERIFIED, "every reader is seated in the ring, which is the only path");
}

const struct transport ring_transport = {"ring",
                                         "a lock-free ring in shared memory",
                                         CAN_BE_RELIABLE | NEVER_DROPS | SHARES_MEMORY | SENDS_BY_STORING,
                                         AF_UNSPEC,
                                         SAMPLE_MAX_SIZE,
                                         .open = open_link,
                                         .ready = ready,
                                         .claim = claim,
                                         .commit = commit,
                                         .evidence = evidence,
                                         .close = close_link};
