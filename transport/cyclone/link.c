/* The transports that Cyclone DDS carries. */
#include "transport/catalogue.h"

#include "base/memory.h"
#include "base/number.h"
#include "base/os/clock.h"
#include "idl/sample.h"

#include "base/os/watchdog.h"
#include "transport/cyclone/config/merge.h"
#include "transport/cyclone/config/tuned.h"
#include "transport/cyclone/config/user_config.h"
#include "transport/cyclone/internals/loans.h"
#include "transport/cyclone/internals/release.h"
#include "transport/cyclone/link.h"
#include "transport/cyclone/refusal.h"
#include "transport/shm/roudi.h"

#include <sys/param.h>

/* Cyclone's own header in an iceoryx chunk, the payload's length, and alignment. */
enum { CHUNK_OVERHEAD = 80, ICEORYX_MAX_QUEUE = 256 };

/* What a sample adds to an RTPS message beyond its size: a timestamp, the DATA header, and the encoding. */
enum { SUBMESSAGE_OVERHEAD = 52 };

/* Cyclone sends to unicast destinations in the order of their addresses, whoever joined first. */
static void warn_of_service_order(const struct link_spec *spec)
{
    const struct endpoint *highest = &spec->peers[spec->peer_count - 1], *last = highest;
    for (const struct endpoint *peer = spec->peers; peer < highest; peer++) {
        union address address = spec_address(spec, peer), last_address = spec_address(spec, last);
        if (address_compare(&address, &last_address) > 0)
            last = peer;
    }
    if (last != highest)
        notes_add(spec->warnings,
                  "give the highest cookie to the highest address, because subscriber %u is not served last: "
                  "Cyclone DDS sends in address order, which ends with subscriber %u, so the figures may "
                  "understate the fan-out",
                  highest->cookie, last->cookie);
}

static bool share_memory(struct dds_link *link, struct link_spec *spec, struct error *error)
{
    /* iceoryx's queues overwrite their oldest sample, even under reliable QoS. */
    uint32_t depth = (uint32_t)MIN(MIN(spec->config.qos.reader.depth, spec->config.depth), ICEORYX_MAX_QUEUE);
    return roudi_join(spec, CHUNK_OVERHEAD + typed_chunk_excess(spec), error) &&
           (!spec->config.reliable || window_open(&link->window, spec, depth, error));
}

static bool awaits_acceptance(const struct dds_link *link)
{
    return !link->matched && (link->route == ROUTE_TLS || link->base.spec->config.protection);
}

/* Says what follows from each replaced function that Cyclone has not been seen to call. */
static void warn_of_lost_effects(const struct dds_link *link)
{
    const struct link_spec *spec = link->base.spec;
    struct observations seen = interpose_complete(link->seen);
    if (spec->config.wait == WAIT_SPIN && link->written.datagrams > 1000 && !seen.polled)
        notes_add(spec->warnings,
                  "check --cyclone-config for SynchronousDelivery settings, because --wait spin did not take "
                  "effect: Cyclone's receive thread kept blocking");
    if (spec->config.loss_ppm && !seen.sends_seen)
        notes_add(spec->warnings, "Cyclone DDS's calls to sendmsg could not be observed, so none was dropped");
    if (release_is_known && !seen.receives_seen)
        notes_add(spec->warnings, "Cyclone DDS's receive threads could not be observed, so a network fault has less "
                                  "of a diagnosis");
    if (link->tcp)
        tcp_monitor_warn(link->tcp, spec->warnings);
}

static void close_domain(struct dds_link *link)
{
    const struct link_spec *spec = link->base.spec;
    if (link->matched)
        warn_of_lost_effects(link);
    if (link->domain.domain > 0 && awaits_acceptance(link))
        refusal_warn(link->opened_ns, spec->warnings);
    if (link->domain.domain > 0)
        interpose_end(spec_own_port(spec), spec->self.group_port);
    domain_close(&link->domain);
    tcp_monitor_end(link->tcp);
}

static void close_link(struct link *base)
{
    struct dds_link *link = (struct dds_link *)base;
    if (!base->spec->host)
        tcp_monitor_interrupt(link->tcp);
    reader_thread_stop(&link->reader_thread);
    dds_endpoints_stop_reading(&link->endpoints); /* before the writers go, since a handler may be writing */
    if (base->spec->host)
        dds_endpoints_stop_writing(&link->endpoints);
    else
        close_domain(link);
    window_close(&link->window);
    typed_samples_free(&link->typed);
    free(link->incoming);
    free(link->outgoing);
    free(link);
}

static bool open_domain(struct dds_link *link, struct link_spec *spec, struct error *error)
{
    static const enum poller pollers[] = {[ROUTE_UNICAST] = POLL_UNICAST,
                                          [ROUTE_MULTICAST] = POLL_MULTICAST,
                                          [ROUTE_SHARED_MEMORY] = POLL_ICEORYX,
                                          [ROUTE_TCP] = POLL_TCP,
                                          [ROUTE_TLS] = POLL_TCP};
    enum route route = link->route;
    link->tcp = route_is_tcp(route) ? tcp_monitor_begin(spec, route == ROUTE_TLS) : NULL;
    bool is_open = dds_open_data_domain(&link->domain, spec, route, error);
    if (link->domain.domain > 0)
        interpose_begin(spec->config.wait == WAIT_SPIN ? pollers[route] : POLL_NOTHING, spec->config.yield,
                        spec->config.loss_ppm);
    if (is_open && link->tcp)
        tcp_monitor_tune_listener(link->tcp);
    if (is_open && (route == ROUTE_UNICAST || link->tcp) && spec_is_publisher(spec) &&
        spec->config.echoer == spec->config.last_cookie)
        warn_of_service_order(spec);
    return is_open;
}

static struct link *open_route(struct link_spec *spec, enum route route, struct error *error)
{
    const struct dds_link *host = (const struct dds_link *)spec->host;
    struct dds_link *link = allocate(sizeof *link);
    link->base.spec = spec;
    link->route = route;
    link->seen.flows = &link->flows;
    link->seen.sends_to_trace = spec->peer_count;
    link->incoming = allocate(spec->config.max_size + 1);
    link->outgoing = allocate(spec->config.max_size);
    pthread_mutex_init(&link->delivery, NULL);
    link->opened_ns = clock_now_ns();
    link->batch_limit = tuned_batch_limit(spec, route_is_tcp(route));
    if (host) {
        link->domain = host->domain;
        link->tcp = host->tcp;
    }
    if ((!spec->config.typed || typed_samples_make(&link->typed, spec, error)) &&
        (route != ROUTE_SHARED_MEMORY || share_memory(link, spec, error)) && (host || open_domain(link, spec, error)) &&
        dds_link_make_endpoints(link, error))
        return &link->base;
    close_link(&link->base);
    return NULL;
}

/* Only a listener learns of each sample that expires, and the sender's window needs that count. */
static bool check_shared_memory(const struct link_spec *spec, struct error *error)
{
    if (spec->middleware.receive == RECEIVE_LISTENER || !spec->config.reliable ||
        spec->config.qos.writer.lifespan == QOS_INFINITE)
        return true;
    return refuse(error,
                  "reliable shmem with a lifespan would stall under --receive %s\n"
                  "  use --receive listener, or --reliability best-effort",
                  receive_names[spec->middleware.receive]);
}

/* Cyclone's timer thread would do nothing else, and the link would never match or never close. */
static bool check_period(int64_t period_ns, const char *policy, struct error *error)
{
    return period_ns >= (int64_t)MICROSECOND ||
           refuse(error,
                  "a %s of %s would keep Cyclone DDS's timers busy for ever\n"
                  "  give the profile a longer one; for none, leave it out or write DURATION_INFINITY",
                  policy, number_label((uint64_t)period_ns, UNIT_DURATION).text);
}

static bool check(const struct link_spec *spec, struct error *error)
{
    /* A reader's periods are no shorter, or the two would not match. */
    const struct policies *writer = &spec->config.qos.writer;
    if (!check_period(writer->deadline, "deadline", error) ||
        !check_period(writer->lease_duration, "liveliness lease_duration", error))
        return false;
    bool shares_memory = spec_transport(spec)->traits & SHARES_MEMORY;
    return release_check_link(spec, error) && (!shares_memory || check_shared_memory(spec, error));
}

static struct link *open_udp(struct link_spec *spec, struct error *error)
{
    return open_route(spec, spec->config.group[0] ? ROUTE_MULTICAST : ROUTE_UNICAST, error);
}

static struct link *open_shared_memory(struct link_spec *spec, struct error *error)
{
    return open_route(spec, ROUTE_SHARED_MEMORY, error);
}

static struct link *open_tcp(struct link_spec *spec, struct error *error)
{
    return open_route(spec, ROUTE_TCP, error);
}

static struct link *open_tls(struct link_spec *spec, struct error *error)
{
    return open_route(spec, ROUTE_TLS, error);
}

/* Over TCP, an announcement connects to each peer in turn, and waits for any other thread that is doing so. */
static void announce(struct dds_link *link)
{
    const struct link_spec *spec = link->base.spec;
    if (link->tcp)
        watchdog_arm(spec->timeout_ns + spec->peer_count * 10 * SECOND, "calling the other ends over TCP");
    domain_announce(&link->domain);
    if (link->tcp)
        watchdog_disarm();
}

/* Nobody writes before both ends have matched: Cyclone never frees an iceoryx chunk from a writer it does not know. */
static bool ready(struct link *base)
{
    struct dds_link *link = (struct dds_link *)base;
    if (dds_endpoints_are_matched(&link->endpoints, base->spec->peer_count)) {
        link->matched = true;
        return true;
    }
    announce(link);
    /* Wait before checking: a logged authentication failure may be a stranger's or another link's, while this link's
     * peer is still on its way. */
    if (awaits_acceptance(link) && clock_now_ns() > link->opened_ns + MIN(base->spec->timeout_ns / 4, 3 * SECOND))
        refusal_check(link->opened_ns, &base->failure);
    return false;
}

static enum send_result claim(struct link *base, size_t size, struct sample **sample)
{
    struct dds_link *link = (struct dds_link *)base;
    void *buffer = link->outgoing;
    if (!window_has_room(&link->window) || (link->tcp && !tcp_monitor_has_room(link->tcp, size)) ||
        (base->spec->config.zero_copy && loan_request(link->endpoints.writers[base->topic], &buffer) < 0))
        return SEND_WOULD_BLOCK;
    *sample = buffer;
    return SEND_OK;
}

static void flush(struct link *base)
{
    struct dds_link *link = (struct dds_link *)base;
    interpose_writing(&link->seen);
    for (size_t i = 0; i < link->endpoints.writer_count; i++)
        dds_write_flush(link->endpoints.writers[i]);
    interpose_writing(NULL);
    link->batched = 0;
}

/* Flushes before a batch outgrows the limit. Lowering MaxMessageSize instead would also split large samples into more
 * system calls. */
static void keep_batch_within_limit(struct dds_link *link, size_t size)
{
    uint32_t cost = (uint32_t)size + SUBMESSAGE_OVERHEAD;
    if (link->batched > 0 && link->batched + cost > link->batch_limit)
        flush(&link->base);
    link->batched += cost;
}

/* Cyclone gives no reason when it refuses a sample for its size. */
static enum send_result fail_write(struct link *base, dds_return_t result, size_t size)
{
    static const char limit[] = "Internal/MaxSampleSize";
    const struct user_config *config = base->spec->middleware.config;
    bool is_first = !error_is_set(&base->failure);
    domain_check(result, "write", &base->failure);
    if (is_first && user_config_sets(config, limit))
        error_hint(&base->failure, "%s: a sample of %s may exceed %s = %s; raise that, or measure smaller samples",
                   user_config_where(config->settings, limit), size_label(size).text, limit,
                   settings_value(config->settings, limit));
    return SEND_FAILED;
}

static enum send_result commit(struct link *base, struct sample *sample, size_t size)
{
    struct dds_link *link = (struct dds_link *)base;
    uint32_t length = (uint32_t)(size - SAMPLE_MIN_SIZE);
    ddsweep_KeyedSample message = {.instance = base->instance,
                                   .sequence_number = sample->sequence,
                                   .timestamp_ns = sample->timestamp_ns,
                                   .payload = {._buffer = sample->payload, ._length = length, ._maximum = length}};
    void *written = base->spec->config.zero_copy ? (void *)sample : &message;
    if (base->spec->config.typed)
        written = typed_sample_for(&link->typed, base, sample);
    if (link->batch_limit)
        keep_batch_within_limit(link, size);
    interpose_writing(&link->seen);
    dds_return_t result = dds_write(link->endpoints.writers[base->topic], written);
    interpose_writing(NULL);
    if (result == DDS_RETCODE_TIMEOUT || result == DDS_RETCODE_OUT_OF_RESOURCES)
        return SEND_WOULD_BLOCK;
    if (result < 0)
        return fail_write(base, result, size);
    window_note_sent(&link->window);
    link->written.datagrams++;
    link->written.bytes += size;
    return SEND_OK;
}

static struct evidence evidence(struct link *base)
{
    struct dds_link *link = (struct dds_link *)base;
    link->seen.sends_to_trace = 0;
    struct evidence found = dds_judge_route(&(struct route_facts){
        .asked = link->route,
        .endpoints_share_memory = dds_endpoints_share_memory(&link->endpoints),
        .written = link->written,
        .seen = interpose_complete(link->seen),
        .loans = base->spec->config.zero_copy,
        .watches_copies = link->watches_copies,
        .serialized = loans_copied(),
        .spins = base->spec->config.wait == WAIT_SPIN,
        .protection = base->spec->config.protection,
        .tcp = link->tcp ? tcp_monitor_facts(link->tcp) : (struct tcp_facts){0},
    });
    if (link->route == ROUTE_SHARED_MEMORY)
        return found;
    struct egress_flows flows = link->flows;
    flows.bytes = link->seen.unicast.bytes + link->seen.multicast.bytes;
    if (link->tcp)
        tcp_monitor_list_flows(link->tcp, &flows);
    return interface_proof_add(base, &flows, found);
}

static uint64_t resent_bytes(struct link *base)
{
    return dds_endpoints_resent_bytes(&((struct dds_link *)base)->endpoints);
}

#define DDS_HOOKS                                                                                                      \
    .max_size = SAMPLE_MAX_SIZE, .ready = ready, .claim = claim, .commit = commit, .flush = flush,                     \
    .evidence = evidence, .resent_bytes = resent_bytes, .close = close_link, .adapt = merge_adapt_link,                \
    .describe = dds_describe_data_domain, .check = check
#define DDS_TRAITS (CAN_BE_RELIABLE | TAKES_QOS | IS_CYCLONE | IS_DDS | IS_MIDDLEWARE)
#define UDP_TRAITS (DDS_TRAITS | CAN_MULTICAST | USES_SOCKETS | CAN_BE_SECURED)
#define TCP_TRAITS (DDS_TRAITS | USES_SOCKETS | USES_TCP)

const struct transport udp_transport = {"udp",   "Cyclone DDS over UDP", UDP_TRAITS,
                                        AF_INET, .open = open_udp,       DDS_HOOKS};
const struct transport udp6_transport = {
    "udp6", "Cyclone DDS over UDP on IPv6", UDP_TRAITS, AF_INET6, .open = open_udp, DDS_HOOKS};
const struct transport multicast_transport = {
    "multicast", "Cyclone DDS over UDP multicast", UDP_TRAITS, AF_UNSPEC, .open = open_udp, DDS_HOOKS};
const struct transport tcp_transport = {"tcp",     "Cyclone DDS over TCP", TCP_TRAITS,
                                        AF_UNSPEC, .open = open_tcp,       DDS_HOOKS};
const struct transport tls_transport = {"tls",     "Cyclone DDS over TLS", TCP_TRAITS | USES_TLS,
                                        AF_UNSPEC, .open = open_tls,       DDS_HOOKS};
const struct transport shmem_transport = {"shmem",
                                          "Cyclone DDS over iceoryx shared memory",
                                          DDS_TRAITS | SHARES_MEMORY,
                                          AF_UNSPEC,
                                          .open = open_shared_memory,
                                          DDS_HOOKS};
