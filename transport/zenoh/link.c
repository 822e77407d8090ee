/* The transports that Zenoh carries. A link is a session in peer mode, with a key expression for each topic. */
#include "transport/modules/module.h"

#include "base/memory.h"
#include "base/number.h"
#include "base/os/clock.h"
#include "base/os/host.h"
#include "transport/modules/shm_reaper.h"
#include "transport/socket_limits.h"
#include "transport/zenoh/buffers.h"
#include "transport/zenoh/connections.h"
#include "transport/zenoh/evidence.h"
#include "transport/zenoh/inbox.h"
#include "transport/zenoh/policies.h"
#include "transport/zenoh/runtime.h"
#include "transport/zenoh/settings.h"

#include <inttypes.h>
#include <sys/param.h>

/* What Zenoh sends beside a sample, or in place of one that lies in shared memory. */
enum { MESSAGE_OVERHEAD = 64 };

/* Zenoh has no flush, and `express` belongs to a publisher. So a topic that batches has one of each kind. They share a
 * queue, which keeps their samples in order. */
enum urgency { BATCHED, EXPRESS, URGENCIES };

struct zenoh_link {
    struct link base;
    z_owned_session_t own_session; /* null on a link that has a host */
    const z_loaned_session_t *session;
    struct zenoh_link *closed_load; /* the next that awaits the session's close; or NULL */
    struct connections connections;
    struct inbox inbox;
    z_owned_publisher_t publishers[MAX_TOPICS][URGENCIES];
    size_t topic_count; /* that this end writes */
    bool has[URGENCIES];
    bool asks_for_room;
    struct buffers *buffers; /* for a sender in shared memory; or NULL */
    unsigned known_changes;  /* of the connections, when the buffers were last looked at */
    struct sample *outgoing;
    void *claimed; /* in shared memory */
    uint64_t written_bytes;
};

/* A session of an earlier link may call this port again, and must not match. */
static struct label key_of(const struct link_spec *spec, bool pings, size_t topic)
{
    struct label key;
    TEXT_FORMAT(key.text, "ddsweep/%" PRIx64 "/%u/%u/%s/%zu", spec->run_id, spec->config.number, spec->load,
                pings ? "ping" : "echo", topic);
    return key;
}

static bool declare_publisher(struct zenoh_link *link, size_t topic, enum urgency urgency, struct error *error)
{
    const struct link_spec *spec = link->base.spec;
    struct label key = key_of(spec, spec_is_publisher(spec), topic);
    z_view_keyexpr_t expression;
    z_view_keyexpr_from_str_unchecked(&expression, key.text);
    z_publisher_options_t options;
    z_publisher_options_default(&options);
    options.congestion_control = policies_drop(spec) ? Z_CONGESTION_CONTROL_DROP : Z_CONGESTION_CONTROL_BLOCK;
    options.is_express = urgency == EXPRESS;
#ifdef Z_FEATURE_UNSTABLE_API
    /* Zenoh drops a best-effort sample whatever its congestion control says. */
    if (policies_drop(spec) && !spec->config.reliable)
        options.reliability = Z_RELIABILITY_BEST_EFFORT;
#endif
    return z_declare_publisher(link->session, &link->publishers[topic][urgency], z_loan(expression), &options) ==
               Z_OK ||
           fail(error, "Zenoh cannot publish on %s: %s", key.text, library_last_error().text);
}

/* The publishers come first, since the handler may send. */
static bool declare_endpoints(struct zenoh_link *link, struct error *error)
{
    const struct link_spec *spec = link->base.spec;
    bool is_publisher = spec_is_publisher(spec);
    size_t topics = MAX(spec->config.topics, 1);
    if (spec_sends(spec))
        link->topic_count = is_publisher ? topics : 1;
    link->has[EXPRESS] = policies_express(spec);
    link->has[BATCHED] = !link->has[EXPRESS] || spec->config.batch;
    for (size_t topic = 0; topic < link->topic_count; topic++)
        for (enum urgency urgency = BATCHED; urgency < URGENCIES; urgency++)
            if (link->has[urgency] && !declare_publisher(link, topic, urgency, error))
                return false;
    for (size_t topic = 0; topic < (is_publisher ? 1 : topics); topic++)
        if (!inbox_subscribe(&link->inbox, link->session, key_of(spec, !is_publisher, topic).text, error))
            return false;
    return true;
}

static bool open_session(struct zenoh_link *link, struct error *error)
{
    const struct link_spec *spec = link->base.spec;
    z_owned_config_t config;
    library_prepare();
    link->connections = (struct connections){.spec = spec, .since = egress_watch((any_function *)z_open)};
    if ((policies_share_memory(spec) && !shm_reaper_start(error)) ||
        (!policies_use_tcp(spec) && !socket_await_port(spec, error)) || !zenoh_settings_make(&config, spec, error))
        return false;
    if (z_open(&link->own_session, z_move(config), NULL) != Z_OK)
        return fail(error, "Zenoh cannot open a session: %s\n  check any --zenoh-config, or choose another --port",
                    library_last_error().text);
    link->session = z_loan(link->own_session);
    return true;
}

static void share_session(struct zenoh_link *link, const struct zenoh_link *host)
{
    link->session = host->session;
    link->connections = (struct connections){.spec = host->connections.spec, .since = host->connections.since};
}

static void free_link(struct zenoh_link *link)
{
    inbox_free(&link->inbox);
    for (size_t topic = 0; topic < MAX_TOPICS; topic++)
        for (enum urgency urgency = BATCHED; urgency < URGENCIES; urgency++)
            z_drop(z_move(link->publishers[topic][urgency]));
    z_drop(z_move(link->own_session));
    buffers_free(link->buffers);
    free(link->outgoing);
    free(link);
}

/* Nothing is undeclared while the session is open, so a load's endpoints stay until its host closes. Each undeclaration
 * is a message, and if the peer leaves while one waits for the queue, Zenoh hangs for its wait_before_close. */
static void close_link(struct link *base)
{
    struct zenoh_link *link = (struct zenoh_link *)base, *host = (struct zenoh_link *)base->spec->host;
    if (link->session && !host)
        connections_abandon(base->spec, link->connections.since);
    inbox_close(&link->inbox);
    if (host) {
        link->closed_load = host->closed_load;
        host->closed_load = link;
        return;
    }
    /* A put hangs in the same way. So a publisher that is still sending gets the time to stop, and to close first. */
    if (link->inbox.is_amid_stream && base->spec->config.streaming && !spec_is_publisher(base->spec))
        connections_await_close(base->spec, link->connections.since);
    if (link->session)
        z_close(z_loan_mut(link->own_session), NULL);
    while (link) {
        struct zenoh_link *next = link->closed_load;
        free_link(link);
        link = next;
    }
}

static void warn(const struct link_spec *spec)
{
    if (spec_is_publisher(spec) && spec->peer_count > 1 && !spec->host && !spec->config.connections)
        notes_add(spec->warnings, "Zenoh serves its peers in an order of its own, so the echoer may not be the last, "
                                  "and the figures may understate the fan-out");
    uint64_t buffer_bytes = host_setting("/proc/sys/net/core/rmem_default");
    if (!policies_use_tcp(spec) && buffer_bytes && spec->config.max_size > buffer_bytes)
        notes_add(spec->warnings,
                  "raise net.core.rmem_default, or give --transport tcp, because Zenoh leaves a UDP socket's "
                  "buffer at %s, so a larger sample is often lost",
                  size_label(buffer_bytes).text);
    if (spec->config.tcp_delay)
        notes_add(spec->warnings, "--tcp-delay is not applied: Zenoh always sets TCP_NODELAY");
}

static struct link *open_link(struct link_spec *spec, struct error *error)
{
    size_t buffer_count = 0;
    if (!runtime_choose(spec, error) ||
        (policies_share_memory(spec) && !buffers_choose_count(spec, &buffer_count, error)))
        return NULL;
    struct zenoh_link *link = allocate(sizeof *link);
    link->base.spec = spec;
    link->asks_for_room = policies_use_tcp(spec) && !policies_drop(spec);
    link->outgoing = allocate(spec->config.max_size);
    z_internal_null(&link->own_session);
    for (size_t topic = 0; topic < MAX_TOPICS; topic++)
        for (enum urgency urgency = BATCHED; urgency < URGENCIES; urgency++)
            z_internal_null(&link->publishers[topic][urgency]);
    inbox_open(&link->inbox, spec);
    if (spec->host)
        share_session(link, (struct zenoh_link *)spec->host);
    bool is_open = spec->host || open_session(link, error);
    if (is_open && buffer_count && spec_sends(spec)) {
        link->buffers = buffers_make(spec, buffer_count, error);
        is_open = link->buffers != NULL;
    }
    if (!is_open || !declare_endpoints(link, error)) {
        close_link(&link->base);
        return NULL;
    }
    warn(spec);
    return &link->base;
}

static void count_peer(const z_id_t *id, void *count)
{
    (void)id;
    ++*(size_t *)count;
}

static bool ready(struct link *base)
{
    struct zenoh_link *link = (struct zenoh_link *)base;
    size_t peers = 0;
    z_owned_closure_zid_t counter;
    z_closure_zid(&counter, count_peer, NULL, &peers);
    z_info_peers_zid(link->session, z_move(counter));
    for (size_t topic = 0; topic < link->topic_count; topic++) {
        z_matching_status_t status = {false};
        z_publisher_get_matching_status(z_loan(link->publishers[topic][link->has[EXPRESS]]), &status);
        if (!status.matching)
            return false;
    }
    return peers >= base->spec->peer_count;
}

static enum send_result claim_shared(struct zenoh_link *link, size_t size, struct sample **sample)
{
    if (link->known_changes != link->connections.changes)
        buffers_write_off(link->buffers);
    link->known_changes = link->connections.changes;
    link->claimed = buffers_claim(link->buffers, size);
    if (!link->claimed || !connections_reserve(&link->connections, MESSAGE_OVERHEAD))
        return SEND_WOULD_BLOCK;
    *sample = link->base.spec->config.zero_copy ? link->claimed : link->outgoing;
    return SEND_OK;
}

static enum send_result claim(struct link *base, size_t size, struct sample **sample)
{
    struct zenoh_link *link = (struct zenoh_link *)base;
    *sample = link->outgoing;
    if (!link->asks_for_room)
        return SEND_OK;
    connections_refresh(&link->connections);
    if (link->buffers)
        return claim_shared(link, size, sample);
    return connections_reserve(&link->connections, size + MESSAGE_OVERHEAD) ? SEND_OK : SEND_WOULD_BLOCK;
}

static enum urgency urgency_of(const struct zenoh_link *link, const struct sample *sample)
{
    enum phase phase = sequence_phase(sample->sequence);
    bool is_awaited = sample->timestamp_ns || phase == PHASE_FENCE || phase == PHASE_END;
    return link->has[EXPRESS] && (is_awaited || !link->has[BATCHED]) ? EXPRESS : BATCHED;
}

/* A put has copied the payload into Zenoh's queue when it returns, so the buffer can be lent as it is. */
static enum send_result commit(struct link *base, struct sample *sample, size_t size)
{
    struct zenoh_link *link = (struct zenoh_link *)base;
    const z_owned_publisher_t *publisher = &link->publishers[base->topic][urgency_of(link, sample)];
    z_owned_bytes_t payload;
    if (link->buffers) {
        if ((void *)sample != link->claimed)
            memcpy(link->claimed, sample, size);
        buffers_commit(link->buffers, &payload);
    } else {
        z_bytes_from_static_buf(&payload, (uint8_t *)sample, size);
    }
    if (z_publisher_put(z_loan(*publisher), z_move(payload), NULL) != Z_OK) {
        fail(&base->failure, "Zenoh cannot send: %s", library_last_error().text);
        return SEND_FAILED;
    }
    link->written_bytes += size;
    return SEND_OK;
}

static struct evidence evidence(struct link *base)
{
    struct zenoh_link *link = (struct zenoh_link *)base;
    struct zenoh_facts facts = {.spec = base->spec,
                                .written_bytes = link->written_bytes,
                                .from_memory = link->inbox.from_memory,
                                .from_socket = link->inbox.from_socket};
    egress_read(&facts.egress, link->connections.spec, link->connections.since);
    struct evidence found = zenoh_judge(&facts);
    /* The last samples may still be in Zenoh's queue. */
    uint64_t deadline_ns = clock_now_ns() + MIN(base->spec->timeout_ns / 4, 2 * SECOND);
    while (found.verdict == PATH_UNVERIFIED && !link->buffers && link->written_bytes && clock_now_ns() < deadline_ns) {
        clock_sleep_ns(MILLISECOND);
        egress_read(&facts.egress, link->connections.spec, link->connections.since);
        found = zenoh_judge(&facts);
    }
    return policies_share_memory(base->spec) ? found : interface_proof_add(base, &facts.egress.flows, found);
}

static bool check(const struct link_spec *spec, struct error *error)
{
    if (policies_share_memory(spec) && !HAS_SHARED_MEMORY)
        return refuse(error,
                      "this build of Zenoh has no shared memory\n  use conda-forge's libzenohc, or one built with "
                      "ZENOHC_BUILD_WITH_SHARED_MEMORY and ZENOHC_BUILD_WITH_UNSTABLE_API");
    return policies_check(spec, error) && zenoh_settings_check(spec, error);
}

#define HOOKS                                                                                                          \
    .family = AF_UNSPEC, .max_size = SAMPLE_MAX_SIZE, .check = check, .open = open_link, .ready = ready,               \
    .claim = claim, .commit = commit, .evidence = evidence, .close = close_link, .adapt = policies_adapt,              \
    .describe = zenoh_settings_describe

enum { TRAITS = IS_MIDDLEWARE | TAKES_QOS };

static const struct transport tcp = {"tcp", "Zenoh over TCP", TRAITS | CAN_BE_RELIABLE | USES_SOCKETS | USES_TCP,
                                     HOOKS};
/* Zenoh sends nothing again, so it is only as reliable as its link. */
static const struct transport udp = {"udp", "Zenoh over UDP", TRAITS | USES_SOCKETS, HOOKS};
static const struct transport shmem = {"shmem", "Zenoh over its shared memory",
                                       TRAITS | CAN_BE_RELIABLE | SHARES_MEMORY, HOOKS};

static const struct transport *const zenoh_transports[] = {&tcp, &udp, &shmem, NULL};

const struct module ddsweep_module = {DDSWEEP_VERSION, sizeof(struct link_spec), zenoh_transports};
