/* Takes samples from a link's readers, in a listener or on a thread of the application's own. */
#include "transport/cyclone/link.h"

#include "idl/sample.h"
#include "transport/cyclone/internals/loans.h"

static void deliver(struct dds_link *link, const struct sample *sample, size_t size)
{
    /* With a thread of the application's own, on_arrival does this for Cyclone's thread. */
    if (link->base.spec->middleware.receive == RECEIVE_LISTENER)
        interpose_delivering();
    if (!link->holds_markers || !markers_hold(&link->markers, sample, size))
        link_deliver(&link->base, sample, size);
    window_note_received(&link->window);
}

static bool take_copy(struct dds_link *link, dds_entity_t reader)
{
    const struct link_spec *spec = link->base.spec;
    /* The keyed type starts as the plain one does. The buffer is one byte more than any sample of ours, since Cyclone
     * reuses a buffer only if it has a size. */
    ddsweep_KeyedSample taken = {
        .payload = {._buffer = link->incoming->payload, ._maximum = spec->config.max_size - SAMPLE_MIN_SIZE + 1}};
    void *slot = &taken;
    dds_sample_info_t info;
    if (dds_take(reader, &slot, &info, 1, 1) != 1)
        return false;
    if (!info.valid_data)
        return true;
    link->incoming->sequence = taken.sequence_number;
    link->incoming->timestamp_ns = taken.timestamp_ns;
    deliver(link, link->incoming, SAMPLE_MIN_SIZE + taken.payload._length);
    return true;
}

static bool take_typed(struct dds_link *link, dds_entity_t reader)
{
    struct sample *taken = link->typed.taken;
    dds_sample_info_t info;
    if (dds_take(reader, (void *[]){taken}, &info, 1, 1) != 1)
        return false;
    if (!info.valid_data)
        return true;
    deliver(link, taken, typed_is_marker(taken) ? SAMPLE_MIN_SIZE : link->base.spec->config.max_size);
    return true;
}

static bool take_loan(struct dds_link *link, dds_entity_t reader)
{
    struct loan loan;
    if (loan_take(reader, &loan) != 1)
        return false;
    if (loan.sample) {
        if (!link->watches_copies) {
            loans_watch_copies(&loan);
            link->watches_copies = true;
        }
        deliver(link, loan.sample, link->base.spec->config.max_size);
    }
    loan_return(&loan);
    return true;
}

/* Cyclone calls this on its receive thread, once for each sample. So if there is none to take, its lifespan has just
 * expired. It has still left the shared-memory queue, and the sender must get that slot back. */
static void on_data(dds_entity_t reader, void *argument)
{
    struct dds_link *link = argument;
    const struct link_config *config = &link->base.spec->config;
    if (config->topics > 1)
        pthread_mutex_lock(&link->delivery);
    if (!link->take(link, reader))
        window_note_received(&link->window);
    if (config->topics > 1)
        pthread_mutex_unlock(&link->delivery);
}

/* The listener where another thread takes the samples. It only shows which of Cyclone's threads brings them. */
static void on_arrival(dds_entity_t reader, void *unused)
{
    (void)reader, (void)unused;
    interpose_delivering();
}

/* A reader that orders by source timestamp drops a sample that is older than the last, as when the wall clock has been
 * set back. That frees a slot in the queue too. */
static void on_dropped(dds_entity_t reader, const dds_sample_lost_status_t status, void *argument)
{
    struct dds_link *link = argument;
    (void)reader;
    pthread_mutex_lock(&link->delivery);
    for (int32_t i = 0; i < status.total_count_change; i++)
        window_note_received(&link->window);
    pthread_mutex_unlock(&link->delivery);
}

static void set_listeners(struct dds_link *link, dds_on_data_available_fn on_available)
{
    dds_listener_t *listener = dds_create_listener(link);
    dds_lset_data_available(listener, on_available);
    if (link->window.own)
        dds_lset_sample_lost(listener, on_dropped);
    for (size_t i = 0; i < link->endpoints.reader_count; i++)
        dds_set_listener(link->endpoints.readers[i], listener);
    dds_delete_listener(listener);
}

/* An application that waits or polls has no listener. So the one here goes after the first sample, unless --wait spin
 * depends on it. The lock is against on_dropped. */
static bool take_on_own_thread(struct link *base, dds_entity_t reader)
{
    struct dds_link *link = (struct dds_link *)base;
    if (link->window.own)
        pthread_mutex_lock(&link->delivery);
    bool took = link->take(link, reader);
    if (link->markers.held) {
        while (link->take(link, reader))
            continue;
        markers_deliver(&link->markers, base);
    }
    if (link->window.own)
        pthread_mutex_unlock(&link->delivery);
    if (took && link->listens_needlessly) {
        link->listens_needlessly = false;
        set_listeners(link, NULL);
    }
    return took;
}

bool dds_link_make_endpoints(struct dds_link *link, struct error *error)
{
    const struct link_spec *spec = link->base.spec;
    bool listens = spec->middleware.receive == RECEIVE_LISTENER;
    link->take = spec->config.zero_copy ? take_loan : take_copy;
    if (spec->config.typed)
        link->take = take_typed;
    dds_on_data_available_fn on_available = listens ? on_data : on_arrival;
    if (!dds_endpoints_make(&link->endpoints, link->domain.participant, spec, on_available, link, error))
        return false;
    if (link->window.own)
        set_listeners(link, on_available);
    link->holds_markers = !listens && spec->config.instances > 1;
    link->listens_needlessly = !listens && spec->config.wait != WAIT_SPIN;
    return listens || reader_thread_start(&link->reader_thread, &link->base, link->domain.participant, &link->endpoints,
                                          take_on_own_thread, error);
}
