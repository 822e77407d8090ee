/* The transports that Fast DDS carries. */
#include "transport/fastdds/link.h"

#include "base/number.h"
#include "base/os/cpu.h"
#include "base/os/host.h"
#include "transport/fastdds/merge.h"
#include "transport/fastdds/queues.h"
#include "transport/modules/module.h"
#include "transport/socket_limits.h"

#include <sys/param.h>

/* False if the reader had nothing. */
static bool take(struct fastdds_link *link, size_t reader)
{
    bool took = fastdds_take(link->endpoints, reader);
    if (!link->markers.held)
        return took;
    while (fastdds_take(link->endpoints, reader))
        continue;
    markers_deliver(&link->markers, &link->base);
    return true;
}

static void on_sample(void *context, const struct sample *sample, size_t size)
{
    struct fastdds_link *link = context;
    if (link->base.spec->config.instances > 1 && markers_hold(&link->markers, sample, size))
        return;
    link_deliver(&link->base, sample, size);
    window_note_received(&link->window);
}

/* Fast DDS calls this on its receive thread, once for any number of samples. */
static void on_data(void *context, size_t reader)
{
    struct fastdds_link *link = context;
    const struct link_spec *spec = link->base.spec;
    if (spec->config.wait == WAIT_SPIN)
        hooks_poll_here(&link->host->polling);
    if (spec->middleware.receive != RECEIVE_LISTENER)
        return;
    pthread_mutex_lock(&link->delivery);
    while (take(link, reader))
        continue;
    pthread_mutex_unlock(&link->delivery);
}

/* Takes from the readers in turn, so that a busy topic does not starve the others. */
static void take_on_own_thread(struct link *base)
{
    struct fastdds_link *link = fastdds_link_of(base);
    bool polls = base->spec->middleware.receive == RECEIVE_POLL;
    cpu_give_way(polls);
    while (!receiver_is_stopping(&link->receiver)) {
        bool took = false;
        for (size_t reader = 0; reader < link->reader_count; reader++)
            took |= take(link, reader);
        if (!took && polls)
            sched_yield(); /* Fast DDS's receive thread may need this core to bring the next sample */
        else if (!took)
            fastdds_wait(link->endpoints);
    }
}

static void interrupt(struct link *base)
{
    fastdds_interrupt(fastdds_link_of(base)->endpoints);
}

/* With data sharing, a writer uses a slot again while a reader may still be reading it, even under reliable QoS. Each
 * link of a participant has its own counters, which a receiver resets before anything can be sent. */
static bool open_window(struct fastdds_link *link, struct link_spec *spec, struct error *error)
{
    enum { ENDS = MAX_SUBSCRIBERS + 1 };
    const size_t size = sizeof(struct window_counter) * ENDS * (MAX_LOANING_LOADS + 1);
    struct segment *counters = &link->host->counters;
    if (!spec->host && !(spec_is_publisher(spec) ? segment_create(counters, size, error)
                                                 : segment_attach(counters, spec->config.segment, size, error)))
        return false;
    spec->config.segment = counters->handle;
    struct window_counter *by_cookie = (struct window_counter *)counters->memory + (size_t)spec->load * ENDS;
    link->window =
        (struct window){.own = &by_cookie[spec->self.cookie],
                        .receivers = &by_cookie[spec->peers[0].cookie],
                        .receiver_count = spec->peer_count,
                        .depth = (uint64_t)MIN(spec->config.qos.writer.depth, spec->config.qos.reader.depth)};
    link->window.own->received = 0;
    return true;
}

static bool prepare_memory(struct fastdds_link *link, struct link_spec *spec, const struct merged *merged,
                           struct error *error)
{
    enum { QUEUES_AND_LOCKS = 1 << 20 };
    const struct link_config *config = &spec->config;
    uint64_t bytes = QUEUES_AND_LOCKS;
    if (!spec->host)
        bytes += (uint64_t)merged_number(merged, SETTING_SEGMENT_BYTES, DEFAULT_SEGMENT_BYTES);
    if (config->zero_copy)
        bytes += link->writer_count * ((uint64_t)config->qos.writer.depth + 1) * (config->max_size + MESSAGE_OVERHEAD);
    return (spec->host || queues_check_host(spec, error)) && queues_check_room(bytes, error) &&
           hooks_reap_files(error) && (!config->zero_copy || open_window(link, spec, error));
}

/* Fast DDS's message says what it refuses, but not where that came from. Returns false. */
static bool suspect_file(const struct link_spec *spec, struct error *error)
{
    const char *path = spec->middleware.config_paths[MIDDLEWARE_FASTDDS];
    if (path)
        error_hint(error, "the cause may be a setting in %s; try without --fastdds-config", path);
    return false;
}

static bool open_participant(struct fastdds_link *link, const struct merged *merged, struct error *error)
{
    const struct link_spec *spec = link->base.spec;
    union address peers[MAX_SUBSCRIBERS];
    uint32_t peer_queues[MAX_SUBSCRIBERS];
    for (size_t i = 0; i < spec->peer_count; i++) {
        peers[i] = spec_address(spec, &spec->peers[i]);
        peer_queues[i] = queues_number(spec, &spec->peers[i]);
    }
    if (!spec_shares_memory(spec)) {
        socket_warn_of_limits(spec);
        if (!socket_await_port(spec, error))
            return false;
        link->watch = traffic_watch_make(spec->config.loss_ppm);
    }
    link->polling.wanted = spec->config.wait == WAIT_SPIN;
    link->polling.yield = spec->config.yield;
    if (link->polling.wanted)
        hooks_allow_polling();
    profiles_ignore_environment();
    struct participant_setup setup = {.domain_id = spec->network->domain_id,
                                      .profile = profiles_name(merged->profiles, PROFILE_PARTICIPANT),
                                      .settings = merged->values,
                                      .peer_count = spec->peer_count,
                                      .own = spec_address(spec, &spec->self),
                                      .peers = peers,
                                      .watch = link->watch,
                                      .own_queue = spec_shares_memory(spec) ? queues_number(spec, &spec->self) : 0,
                                      .peer_queues = peer_queues};
    link->participant = fastdds_participant_open(&setup, error);
    return link->participant || suspect_file(spec, error);
}

static struct label topic_name(const struct link_spec *spec, bool pings, size_t number)
{
    struct label name;
    if (spec->host)
        TEXT_FORMAT(name.text, pings ? "ddsweep_load_%u" : "ddsweep_load_echo_%u", spec->load);
    else
        TEXT_COPY(name.text, pings ? "ddsweep_ping" : "ddsweep_echo");
    if (number)
        TEXT_APPEND(name.text, "_%zu", number);
    return name;
}

static enum sample_type type_of(const struct link_config *config)
{
    if (config->zero_copy)
        return SAMPLE_LOANED;
    return config->instances ? SAMPLE_KEYED : SAMPLE_PLAIN;
}

static bool open_endpoints(struct fastdds_link *link, const struct merged *merged, struct error *error)
{
    const struct link_spec *spec = link->base.spec;
    bool listens = spec->middleware.receive == RECEIVE_LISTENER || spec->config.wait == WAIT_SPIN;
    struct label written[MAX_TOPICS], read[MAX_TOPICS];
    for (size_t i = 0; i < MAX_TOPICS; i++) {
        written[i] = topic_name(spec, spec_is_publisher(spec), i);
        read[i] = topic_name(spec, !spec_is_publisher(spec), i);
    }
    struct endpoints_setup setup = {.writer_profile = profiles_name(merged->profiles, PROFILE_WRITER),
                                    .reader_profile = profiles_name(merged->profiles, PROFILE_READER),
                                    .settings = merged->values,
                                    .qos = &spec->config.qos,
                                    .type = type_of(&spec->config),
                                    .max_size = spec->config.max_size,
                                    .run_max_size = spec->config.run_max_size,
                                    .written_topics = written,
                                    .read_topics = read,
                                    .writer_count = link->writer_count,
                                    .reader_count = link->reader_count,
                                    .group = spec_group(spec, &spec->self),
                                    .on_data = listens ? on_data : NULL,
                                    .on_sample = on_sample,
                                    .context = link};
    if (!fastdds_endpoints_open(&link->endpoints, link->host->participant, &setup, error))
        return suspect_file(spec, error);
    for (size_t i = 0; i < link->writer_count; i++)
        link->writer_keys[i] = fastdds_writer_key(link->endpoints, i);
    return true;
}

static void close_link(struct link *base)
{
    struct fastdds_link *link = fastdds_link_of(base);
    link->polling.wanted = false;
    receiver_stop(&link->receiver, interrupt);
    fastdds_endpoints_close(link->endpoints);
    for (size_t i = 0; link->host->watch && i < link->writer_count; i++)
        traffic_forget_writer(link->host->watch, link->writer_keys[i]);
    fastdds_participant_close(link->participant);
    segment_detach(&link->counters);
    free(link->watch);
    free(link);
}

/* A socket whose buffer nothing sets has the kernel's default, which a higher net.core.rmem_max does not raise. */
static void warn_of_default_buffer(const struct merged *merged)
{
    const struct link_spec *spec = merged->spec;
    bool is_set = merged_number(merged, SETTING_RECEIVE_BUFFER, 0) > 0 ||
                  json_object_get(merged->settings, "participant/rtps/listenSocketBufferSize");
    uint64_t buffer_bytes = host_setting("/proc/sys/net/core/rmem_default");
    if (is_set || spec->config.reliable || spec_shares_memory(spec) || !buffer_bytes)
        return;
    if (spec->config.max_size > buffer_bytes)
        notes_add(spec->warnings,
                  "give --recv-buf-size, or raise net.core.rmem_default, because Fast DDS leaves a UDP socket's "
                  "buffer at %s, so a larger best-effort sample is often lost",
                  size_label(buffer_bytes).text);
}

static struct link *open_link(struct link_spec *spec, struct error *error)
{
    struct fastdds_link *link = allocate(sizeof *link);
    size_t topics = MAX(spec->config.topics, 1);
    link->base.spec = spec;
    link->host = spec->host ? fastdds_link_of(spec->host) : link;
    link->writer_count = spec_is_publisher(spec) ? topics : spec_sends(spec);
    link->reader_count = spec_is_publisher(spec) ? 1 : topics;
    pthread_mutex_init(&link->delivery, NULL);
    struct merged merged;
    merged_make(&merged, spec);
    link->is_asynchronous = merged_is_asynchronous(&merged);
    warn_of_default_buffer(&merged);
    bool open = (!spec_shares_memory(spec) || prepare_memory(link, spec, &merged, error)) &&
                (spec->host || open_participant(link, &merged, error)) && open_endpoints(link, &merged, error);
    merged_free(&merged);
    if (!open) {
        close_link(&link->base);
        return NULL;
    }
    if (spec->middleware.receive != RECEIVE_LISTENER)
        receiver_start(&link->receiver, &link->base, take_on_own_thread);
    return &link->base;
}

static bool ready(struct link *base)
{
    struct fastdds_link *link = fastdds_link_of(base);
    bool matched = fastdds_are_matched(link->endpoints, base->spec->peer_count);
    if (matched && link->watch)
        traffic_stop_logging(link->watch);
    return matched;
}

static enum send_result claim(struct link *base, size_t size, struct sample **sample)
{
    struct fastdds_link *link = fastdds_link_of(base);
    *sample = window_has_room(&link->window) ? fastdds_claim(link->endpoints, base->topic, size) : NULL;
    return *sample ? SEND_OK : SEND_WOULD_BLOCK;
}

static enum send_result commit(struct link *base, struct sample *sample, size_t size)
{
    struct fastdds_link *link = fastdds_link_of(base);
    enum write_result result =
        fastdds_write(link->endpoints, base->topic, sample, size, base->instance, &base->failure);
    if (result != WRITE_OK)
        return result == WRITE_FULL ? SEND_WOULD_BLOCK : SEND_FAILED;
    window_note_sent(&link->window);
    /* Release: whoever reads this count also sees the datagrams that a synchronous write has sent. */
    atomic_store_explicit(&link->written_bytes, atomic_load_explicit(&link->written_bytes, memory_order_relaxed) + size,
                          memory_order_release);
    return SEND_OK;
}

static uint64_t resent_bytes(struct link *base)
{
    return fastdds_traffic(fastdds_link_of(base)).resent_bytes;
}

/* Fast DDS holds no sample back for a later one. */
static void adapt(struct link_spec *spec)
{
    spec->config.batch = false;
}

#define HOOKS                                                                                                          \
    .max_size = SAMPLE_MAX_SIZE, .check = fastdds_check, .open = open_link, .ready = ready, .claim = claim,            \
    .commit = commit, .evidence = fastdds_evidence, .resent_bytes = resent_bytes, .close = close_link, .adapt = adapt, \
    .describe = merged_describe
#define TRAITS (CAN_BE_RELIABLE | TAKES_QOS | IS_DDS | IS_MIDDLEWARE)
#define UDP_TRAITS (TRAITS | CAN_MULTICAST | USES_SOCKETS)

static const struct transport udp = {"udp", "Fast DDS over UDP", UDP_TRAITS, AF_INET, HOOKS};
static const struct transport udp6 = {"udp6", "Fast DDS over UDP on IPv6", UDP_TRAITS, AF_INET6, HOOKS};
static const struct transport multicast = {"multicast", "Fast DDS over UDP multicast", UDP_TRAITS, AF_UNSPEC, HOOKS};
static const struct transport shmem = {"shmem", "Fast DDS over shared memory", TRAITS | SHARES_MEMORY, AF_UNSPEC,
                                       HOOKS};
static const struct transport *const all[] = {&udp, &udp6, &multicast, &shmem, NULL};

__attribute__((visibility("default")))
const struct module ddsweep_module = {DDSWEEP_VERSION, sizeof(struct link_spec), all};
