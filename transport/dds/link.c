/* The transports that Cyclone DDS carries. */
#include "transport/catalogue.h"

#include "base/memory.h"
#include "idl/sample.h"
#include "qos/cyclone.h"
#include "transport/dds/fixed_type.h"
#include "transport/dds/settings.h"
#include "transport/receiver.h"
#include "transport/shm/roudi.h"
#include "transport/shm/window.h"

#include <dds/ddsc/dds_loan_api.h>
#include <dds/ddsi/ddsi_serdata.h>
#include <sys/param.h>

/* Cyclone's own header in an iceoryx chunk, the payload's length, and alignment. */
enum { CHUNK_OVERHEAD = 80, ICEORYX_MAX_QUEUE = 256 };

struct dds_link {
    struct link base;
    enum route route;
    struct domain domain;
    dds_entity_t reader, writer;
    struct window window;
    struct sample *outgoing, *incoming;
    struct traffic written;
};

/* Cyclone calls this on its receive thread, once for each sample. Any other thread would cost a wake-up. */
static void on_data(dds_entity_t reader, void *argument)
{
    struct dds_link *link = argument;
    const struct link_spec *spec = link->base.spec;
    /* One byte more than any sample of ours, since Cyclone reuses a buffer only if it has a size. */
    ddsweep_Sample taken = {
        .payload = {._buffer = link->incoming->payload, ._maximum = spec->plan.max_size - SAMPLE_MIN_SIZE + 1}};
    void *slot = &taken;
    dds_sample_info_t info;
    if (dds_take(reader, &slot, &info, 1, 1) != 1 || !info.valid_data)
        return;
    interpose_delivering();
    link->incoming->sequence = taken.sequence_number;
    link->incoming->timestamp_ns = taken.timestamp_ns;
    link_deliver(&link->base, link->incoming, SAMPLE_MIN_SIZE + taken.payload._length);
    window_note_received(&link->window);
}

/* In this version of Cyclone, dds_take copies even a loaned sample. Only the serialized form leads to the chunk. */
static void on_loaned_data(dds_entity_t reader, void *argument)
{
    struct dds_link *link = argument;
    struct ddsi_serdata *taken;
    dds_sample_info_t info;
    if (dds_takecdr(reader, &taken, 1, &info, DDS_ANY_STATE) != 1)
        return;
    if (info.valid_data && taken->iox_chunk) {
        interpose_delivering();
        link_deliver(&link->base, taken->iox_chunk, link->base.spec->plan.max_size);
        window_note_received(&link->window);
    }
    ddsi_serdata_unref(taken);
}

static dds_entity_t make_topic(const struct dds_link *link, const char *name)
{
    const ddsweep_Link *plan = &link->base.spec->plan;
    return plan->zero_copy ? dds_create_fixed_topic(link->domain.participant, name, plan->max_size)
                           : dds_create_topic(link->domain.participant, &ddsweep_Sample_desc, name, NULL, NULL);
}

static bool make_endpoints(struct dds_link *link, struct error *error)
{
    const struct link_spec *spec = link->base.spec;
    dds_entity_t participant = link->domain.participant;
    dds_entity_t pings = make_topic(link, "ddsweep_ping"), echoes = make_topic(link, "ddsweep_echo");
    dds_qos_t *writer_qos = qos_to_cyclone(&spec->plan.qos.writer, true);
    dds_qos_t *reader_qos = qos_to_cyclone(&spec->plan.qos.reader, false);
    dds_listener_t *listener = dds_create_listener(link);
    dds_lset_data_available(listener, spec->plan.zero_copy ? on_loaned_data : on_data);
    if (spec_sends(spec))
        link->writer = dds_create_writer(participant, spec_is_publisher(spec) ? pings : echoes, writer_qos, NULL);
    link->reader = dds_create_reader(participant, spec_is_publisher(spec) ? echoes : pings, reader_qos, listener);
    dds_delete_listener(listener);
    dds_delete_qos(reader_qos);
    dds_delete_qos(writer_qos);
    return domain_check(link->writer, "make a writer with this QoS", error) &&
           domain_check(link->reader, "make a reader with this QoS", error) &&
           (!spec->plan.zero_copy || dds_is_loan_available(link->reader) ||
            fail(error, "Cyclone DDS will not loan samples, so --zero-copy would copy\n  check any --cyclone-config"));
}

/* Cyclone sends to unicast destinations in the order of their addresses, whoever joined first. */
static void warn_of_service_order(const struct link_spec *spec)
{
    const ddsweep_Endpoint *highest = &spec->peers[spec->peer_count - 1], *last = highest;
    for (const ddsweep_Endpoint *peer = spec->peers; peer < highest; peer++) {
        union address address = spec_address(spec, peer), last_address = spec_address(spec, last);
        if (address_compare(&address, &last_address) > 0)
            last = peer;
    }
    if (last != highest)
        notes_add(
            spec->warnings,
            "subscriber %u is not served last: Cyclone DDS sends in address order, which ends with subscriber %u, "
            "so the figures may understate the fan-out; give the highest cookie to the highest address",
            highest->cookie, last->cookie);
}

static bool share_memory(struct dds_link *link, struct link_spec *spec, struct error *error)
{
    /* iceoryx's queues overwrite their oldest sample, even under reliable QoS. */
    uint32_t depth = (uint32_t)MIN(MIN(spec->plan.qos.reader.depth, spec->plan.depth), ICEORYX_MAX_QUEUE);
    return roudi_join(spec, CHUNK_OVERHEAD, error) &&
           (!spec->plan.reliable || window_open(&link->window, spec, depth, error));
}

static void close_link(struct link *base)
{
    struct dds_link *link = (struct dds_link *)base;
    if (base->spec->plan.spin && link->written.datagrams > 1000 && !interpose_observations().polled)
        notes_add(base->spec->warnings, "--wait spin did not take effect: Cyclone's receive thread kept blocking; "
                                        "check --cyclone-config for MultipleReceiveThreads");
    if (link->reader > 0)
        dds_delete(link->reader); /* first, since its handler may be writing */
    if (link->domain.domain > 0)
        interpose_end();
    domain_close(&link->domain);
    window_close(&link->window);
    free(link->incoming);
    free(link->outgoing);
    free(link);
}

static struct link *open_route(struct link_spec *spec, enum route route, struct error *error)
{
    static const enum poller pollers[] = {
        [ROUTE_UNICAST] = POLL_UNICAST, [ROUTE_MULTICAST] = POLL_MULTICAST, [ROUTE_SHARED_MEMORY] = POLL_ICEORYX};
    struct dds_link *link = allocate(sizeof *link);
    link->base.spec = spec;
    link->route = route;
    link->incoming = allocate(spec->plan.max_size + 1);
    link->outgoing = allocate(spec->plan.max_size);
    interpose_begin(spec->plan.spin ? pollers[route] : POLL_NOTHING, spec->plan.yield);
    if ((route == ROUTE_SHARED_MEMORY && !share_memory(link, spec, error)) ||
        !dds_open_data_domain(&link->domain, spec, route, error) || !make_endpoints(link, error)) {
        close_link(&link->base);
        return NULL;
    }
    if (route == ROUTE_UNICAST && spec_is_publisher(spec) && spec->plan.echoer == spec->plan.last_cookie)
        warn_of_service_order(spec);
    return &link->base;
}

static struct link *open_udp(struct link_spec *spec, struct error *error)
{
    return open_route(spec, spec->plan.group[0] ? ROUTE_MULTICAST : ROUTE_UNICAST, error);
}

static struct link *open_shared_memory(struct link_spec *spec, struct error *error)
{
    return open_route(spec, ROUTE_SHARED_MEMORY, error);
}

/* Nobody writes before both ends have matched: Cyclone never frees an iceoryx chunk from a writer it does not know. */
static bool ready(struct link *base)
{
    struct dds_link *link = (struct dds_link *)base;
    if (dds_get_matched_publications(link->reader, NULL, 0) >= 1 &&
        (!link->writer || dds_get_matched_subscriptions(link->writer, NULL, 0) >= (int)base->spec->peer_count))
        return true;
    domain_knock(&link->domain);
    return false;
}

static enum send_result claim(struct link *base, size_t size, struct sample **sample)
{
    struct dds_link *link = (struct dds_link *)base;
    (void)size;
    void *buffer = link->outgoing;
    if (!window_has_room(&link->window) || (base->spec->plan.zero_copy && dds_loan_sample(link->writer, &buffer) < 0))
        return SEND_WOULD_BLOCK;
    *sample = buffer;
    return SEND_OK;
}

static enum send_result commit(struct link *base, struct sample *sample, size_t size)
{
    struct dds_link *link = (struct dds_link *)base;
    uint32_t length = (uint32_t)(size - SAMPLE_MIN_SIZE);
    ddsweep_Sample message = {.sequence_number = sample->sequence,
                              .timestamp_ns = sample->timestamp_ns,
                              .payload = {._buffer = sample->payload, ._length = length, ._maximum = length}};
    interpose_writing(true);
    dds_return_t result = dds_write(link->writer, base->spec->plan.zero_copy ? (void *)sample : &message);
    interpose_writing(false);
    if (result == DDS_RETCODE_TIMEOUT || result == DDS_RETCODE_OUT_OF_RESOURCES)
        return SEND_WOULD_BLOCK;
    if (!domain_check(result, "write", &base->failure))
        return SEND_FAILED;
    window_note_sent(&link->window);
    link->written.datagrams++;
    link->written.bytes += size;
    return SEND_OK;
}

static ddsweep_Evidence evidence(struct link *base)
{
    struct dds_link *link = (struct dds_link *)base;
    return dds_judge_route(&(struct route_facts){
        .asked = link->route,
        .endpoints_share_memory = dds_is_shared_memory_available(link->reader) &&
                                  (!link->writer || dds_is_shared_memory_available(link->writer)),
        .written = link->written,
        .seen = interpose_observations(),
    });
}

#define DDS_HOOKS                                                                                                      \
    .max_size = SAMPLE_MAX_SIZE, .ready = ready, .claim = claim, .commit = commit, .evidence = evidence,               \
    .close = close_link
#define UDP_TRAITS (CAN_BE_RELIABLE | CAN_MULTICAST | USES_DDS | USES_SOCKETS)

const struct transport udp_transport = {"udp",   "Cyclone DDS over UDP", UDP_TRAITS,
                                        AF_INET, .open = open_udp,       DDS_HOOKS};
const struct transport udp6_transport = {
    "udp6", "Cyclone DDS over UDP on IPv6", UDP_TRAITS, AF_INET6, .open = open_udp, DDS_HOOKS};
const struct transport multicast_transport = {
    "multicast", "Cyclone DDS over UDP multicast", UDP_TRAITS, AF_UNSPEC, .open = open_udp, DDS_HOOKS};
const struct transport shmem_transport = {"shmem",
                                          "Cyclone DDS over iceoryx shared memory",
                                          CAN_BE_RELIABLE | USES_DDS | SHARES_MEMORY,
                                          AF_UNSPEC,
                                          .open = open_shared_memory,
                                          DDS_HOOKS};
