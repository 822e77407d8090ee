#include "transport/zenoh/inbox.h"

#include "base/memory.h"
#include "base/os/clock.h"
#include "transport/zenoh/buffers.h"

/* Where the bytes are, if they lie in one piece and aligned; otherwise a copy. */
static const struct sample *locate(struct inbox *inbox, const z_loaned_bytes_t *payload, size_t size)
{
    z_bytes_slice_iterator_t slices = z_bytes_get_slice_iterator(payload);
    z_view_slice_t slice;
    size_t copied = 0;
    while (z_bytes_slice_iterator_next(&slices, &slice)) {
        const void *start = z_slice_data(z_loan(slice));
        size_t length = z_slice_len(z_loan(slice));
        if (length == size && (uintptr_t)start % _Alignof(struct sample) == 0)
            return start;
        memcpy((uint8_t *)inbox->incoming + copied, start, length);
        copied += length;
    }
    return inbox->incoming;
}

static void on_sample(z_loaned_sample_t *sample, void *context)
{
    struct inbox *inbox = context;
    const z_loaned_bytes_t *payload = z_sample_payload(sample);
    size_t size = z_bytes_len(payload);
    pthread_mutex_lock(&inbox->delivery);
    if (!inbox->is_closed && size >= SAMPLE_MIN_SIZE && size <= inbox->spec->config.max_size) {
        atomic_fetch_add_explicit(payload_is_in_shared_memory(payload) ? &inbox->from_memory : &inbox->from_socket, 1,
                                  memory_order_relaxed);
        const struct sample *found = locate(inbox, payload, size);
        enum phase phase = sequence_phase(found->sequence);
        /* Market data has no steps, and just counts its samples. */
        inbox->is_amid_stream = phase == PHASE_WARMUP || phase == PHASE_TIMED || sequence_in_step(found->sequence, 0);
        inbox->spec->handler(inbox->spec->context, found, size);
    }
    pthread_mutex_unlock(&inbox->delivery);
}

static void on_dropped(void *context)
{
    ((struct inbox *)context)->callbacks--;
}

void inbox_open(struct inbox *inbox, const struct link_spec *spec)
{
    inbox->spec = spec;
    inbox->incoming = allocate(spec->config.max_size);
    pthread_mutex_init(&inbox->delivery, NULL);
}

bool inbox_subscribe(struct inbox *inbox, const z_loaned_session_t *session, const char *key, struct error *error)
{
    z_view_keyexpr_t expression;
    z_view_keyexpr_from_str_unchecked(&expression, key);
    z_owned_closure_sample_t callback;
    z_closure_sample(&callback, on_sample, on_dropped, inbox);
    inbox->callbacks++;
    if (z_declare_subscriber(session, &inbox->subscribers[inbox->count], z_loan(expression), z_move(callback), NULL) !=
        Z_OK)
        return fail(error, "Zenoh cannot subscribe to %s: %s", key, library_last_error().text);
    inbox->count++;
    return true;
}

void inbox_close(struct inbox *inbox)
{
    pthread_mutex_lock(&inbox->delivery);
    inbox->is_closed = true;
    pthread_mutex_unlock(&inbox->delivery);
}

void inbox_free(struct inbox *inbox)
{
    for (size_t i = 0; i < inbox->count; i++)
        z_drop(z_move(inbox->subscribers[i]));
    while (inbox->callbacks > 0)
        clock_sleep_ns(100 * MICROSECOND);
    free(inbox->incoming);
}
