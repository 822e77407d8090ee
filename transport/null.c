/* The transport that carries nothing: each sample goes straight back to the handler, so only ddsweep is measured. */
#include "transport/catalogue.h"

#include "base/memory.h"
#include "base/os/cpu.h"
#include "transport/receiver.h"

#include <semaphore.h>

struct null_link {
    struct link base;
    struct receiver receiver;
    sem_t wakeup;
    struct sample *buffers[2]; /* the handler sends from one while it reads the other */
    unsigned filling;
    atomic_size_t waiting; /* the size of the sample in the buffer that was filled last, or 0 */
    atomic_bool lent;      /* the handler is running, and only it may send */
};

static _Thread_local bool on_receive_thread;

/* In a closed loop, this thread is both the sender and the receiver, and never waits. */
static void receive(struct link *base)
{
    struct null_link *link = (struct null_link *)base;
    on_receive_thread = true;
    cpu_give_way(true);
    while (!receiver_is_stopping(&link->receiver)) {
        size_t size = atomic_load_explicit(&link->waiting, memory_order_acquire);
        if (size == 0) {
            sem_wait(&link->wakeup);
            continue;
        }
        const struct sample *sample = link->buffers[!link->filling];
        atomic_store_explicit(&link->lent, true, memory_order_relaxed);
        /* Release: `filling` is read before the next sender changes it. */
        atomic_store_explicit(&link->waiting, 0, memory_order_release);
        link_deliver(base, sample, size);
        atomic_store_explicit(&link->lent, false, memory_order_release);
    }
}

static struct link *open_link(struct link_spec *spec, struct error *error)
{
    (void)error;
    struct null_link *link = allocate(sizeof *link);
    link->base.spec = spec;
    link->buffers[0] = allocate(spec->config.max_size);
    link->buffers[1] = allocate(spec->config.max_size);
    sem_init(&link->wakeup, 0, 0);
    if (!spec->config.streaming)
        receiver_start(&link->receiver, &link->base, receive);
    return &link->base;
}

static enum send_result claim(struct link *base, size_t size, struct sample **sample)
{
    struct null_link *link = (struct null_link *)base;
    (void)size;
    if (atomic_load_explicit(&link->waiting, memory_order_acquire) || (link->lent && !on_receive_thread))
        return SEND_WOULD_BLOCK;
    *sample = link->buffers[link->filling];
    return SEND_OK;
}

static enum send_result commit(struct link *base, struct sample *sample, size_t size)
{
    struct null_link *link = (struct null_link *)base;
    if (!link->receiver.started) { /* a stream's handler does not send, so it can run right here */
        link_deliver(base, sample, size);
        return SEND_OK;
    }
    link->filling = !link->filling;
    /* Release: the sample is whole before the receive thread sees it. */
    atomic_store_explicit(&link->waiting, size, memory_order_release);
    if (!on_receive_thread)
        sem_post(&link->wakeup);
    return SEND_OK;
}

static struct evidence evidence(struct link *base)
{
    (void)base;
    return evidence_make(PATH_VERIFIED, "there is no path: samples stay in this process");
}

static void interrupt(struct link *base)
{
    sem_post(&((struct null_link *)base)->wakeup);
}

static void close_link(struct link *base)
{
    struct null_link *link = (struct null_link *)base;
    receiver_stop(&link->receiver, interrupt);
    free(link->buffers[0]);
    free(link->buffers[1]);
    free(link);
}

const struct transport null_transport = {"null",
                                         "nothing, so this is ddsweep's own cost",
                                         CAN_BE_RELIABLE | NEVER_DROPS | STAYS_IN_PROCESS,
                                         AF_UNSPEC,
                                         SAMPLE_MAX_SIZE,
                                         .open = open_link,
                                         .claim = claim,
                                         .commit = commit,
                                         .evidence = evidence,
                                         .close = close_link};
