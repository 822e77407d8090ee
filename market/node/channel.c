#include "market/node/channel.h"

#include "base/os/clock.h"
#include "base/os/wake.h"

#include <stdarg.h>
#include <stdio.h>
#include <sys/param.h>

enum { MOST_ARRIVED = 128 << 10 };

/* A receive thread that waits here acknowledges nothing, which is what slows the sender. */
static void leave_for_engine(struct channel *channel, struct text messages)
{
    pthread_mutex_lock(&channel->lock);
    while (fifo_length(&channel->arrived) > MOST_ARRIVED && !channel->closing)
        pthread_cond_wait(&channel->emptied, &channel->lock);
    if (!channel->closing)
        fifo_append(&channel->arrived, messages.bytes, messages.length);
    channel->has_arrivals = true;
    pthread_mutex_unlock(&channel->lock);
    engine_wake(channel->engine);
}

static void on_sample(void *context, const struct sample *sample, size_t size)
{
    struct channel *channel = context;
    if (!channel->heard) {
        channel->heard = true;
        wake_main();
    }
    uint64_t lost = 0;
    struct text messages = unpacker_take(&channel->unpacker, sample, size, &lost);
    if (lost)
        channel->lost += lost;
    if (messages.length && channel->read)
        channel->read(channel->context, messages);
    else if (messages.length)
        leave_for_engine(channel, messages);
}

bool channel_open(struct channel *channel, struct error *error)
{
    pthread_mutex_init(&channel->lock, NULL);
    pthread_cond_init(&channel->emptied, NULL);
    channel->spec.handler = on_sample;
    channel->spec.context = channel;
    channel->link = link_open(&channel->spec, error);
    return channel->link != NULL;
}

void channel_close(struct channel *channel)
{
    if (channel->link) {
        pthread_mutex_lock(&channel->lock);
        channel->closing = true;
        pthread_cond_signal(&channel->emptied);
        pthread_mutex_unlock(&channel->lock);
        link_close(channel->link);
    }
    struct fifo *queues[] = {&channel->out, &channel->in, &channel->arrived, &channel->notes,
                             &channel->unpacker.partial};
    for (size_t i = 0; i < COUNT_OF(queues); i++)
        fifo_free(queues[i]);
}

void channel_probe(struct channel *channel)
{
    link_send(channel->link, sequence_make(0, PHASE_FENCE, 0), 0, SAMPLE_MIN_SIZE);
}

static enum send_result send_pack(struct channel *channel, const struct pack *pack)
{
    struct link *link = channel->link;
    struct sample *sample;
    enum send_result result = link->transport->claim(link, pack->size, &sample);
    if (result != SEND_OK)
        return result;
    packer_fill(&channel->packer, &channel->out, pack, sample);
    result = link->transport->commit(link, sample, pack->size);
    if (result == SEND_OK)
        packer_advance(&channel->packer, &channel->out, pack);
    return result;
}

uint64_t channel_pump(struct channel *channel, uint64_t now_ns, bool more)
{
    if (now_ns < channel->retry_ns)
        return channel->retry_ns;
    enum send_result result = SEND_OK;
    uint64_t before = channel->packer.samples;
    while (result == SEND_OK && fifo_length(&channel->out) > 0) {
        struct pack pack = packer_next(&channel->packer, &channel->out);
        if (more && !pack.full)
            break;
        result = send_pack(channel, &pack);
    }
    bool moved = channel->packer.samples != before;
    channel->unflushed |= moved;
    if (channel->unflushed && (!more || result != SEND_OK)) {
        link_flush(channel->link);
        channel->unflushed = false;
    }
    if (result == SEND_FAILED)
        channel_fail(channel, "%s", channel->link->failure.text);
    uint64_t since_ns = 0;
    if (result != SEND_OK)
        since_ns = moved || !channel->stuck_since_ns ? now_ns : channel->stuck_since_ns;
    atomic_store_explicit(&channel->stuck_since_ns, since_ns, memory_order_relaxed);
    if (result == SEND_OK)
        return NEVER;
    channel->retry_ns = clock_now_ns() + MIN(MAX((now_ns - since_ns) / 2, 100 * MICROSECOND), 5 * MILLISECOND);
    return channel->retry_ns;
}

void channel_collect(struct channel *channel)
{
    if (!channel->has_arrivals || fifo_length(&channel->in) > 0)
        return;
    struct fifo empty = channel->in;
    pthread_mutex_lock(&channel->lock);
    channel->in = channel->arrived;
    channel->arrived = empty;
    channel->has_arrivals = false;
    pthread_cond_signal(&channel->emptied);
    pthread_mutex_unlock(&channel->lock);
}

bool channel_next(struct channel *channel, struct message *message)
{
    while (fifo_take(&channel->in, message)) {
        if (message->kind != KIND_NOTE)
            return true;
        channel_hand_over(channel, message);
    }
    if (fifo_length(&channel->in) > 0) {
        channel_fail_malformed(channel);
        fifo_drop(&channel->in, fifo_length(&channel->in));
    }
    return false;
}

void channel_hand_over(struct channel *channel, const struct message *note)
{
    pthread_mutex_lock(&channel->lock);
    fifo_forward(&channel->notes, note, 0);
    pthread_mutex_unlock(&channel->lock);
    wake_main();
}

void channel_fail(struct channel *channel, const char *format, ...)
{
    if (channel->has_failed)
        return;
    char text[sizeof channel->failure.text];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    pthread_mutex_lock(&channel->lock);
    fail(&channel->failure, "%s", text);
    pthread_mutex_unlock(&channel->lock);
    channel->has_failed = true;
    wake_main();
}

void channel_fail_malformed(struct channel *channel)
{
    channel_fail(channel, "a message could not be decoded\n  use the same version of ddsweep at every end");
}

struct fifo channel_take_notes(struct channel *channel)
{
    pthread_mutex_lock(&channel->lock);
    struct fifo notes = channel->notes;
    channel->notes = (struct fifo){0};
    pthread_mutex_unlock(&channel->lock);
    return notes;
}

struct evidence channel_evidence(struct channel *channel, struct compression_stats *compression_stats)
{
    engine_enter(channel->engine);
    link_flush(channel->link);
    struct evidence evidence = channel->link->transport->evidence(channel->link);
    compression_stats->plain_bytes += channel->link->compression_stats.plain_bytes;
    compression_stats->sent_bytes += channel->link->compression_stats.sent_bytes;
    channel->link->compression_stats = (struct compression_stats){0};
    engine_leave(channel->engine);
    return evidence;
}
