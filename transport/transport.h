/* What carries samples. A link joins the publisher to its subscribers, and the echoer back to the publisher.
 * This interface is plain C that C++ accepts too, and has no generated type in it. */
#pragma once

#include "base/notes.h"
#include "base/os/route.h"
#include "transport/middleware.h"
#include "transport/network_config.h"
#include "transport/pattern.h"
#include "transport/payload.h"
#include "transport/security/credentials.h"

#include <jansson.h>
#include <pthread.h>
#include <sched.h>

enum { MAX_CONNECTIONS = 8, MAX_TOPICS = 16 };

/* Runs on the thread that received the sample, never on two at once, and may send. The sample is lent for the call. */
typedef void sample_handler(void *context, const struct sample *sample, size_t size);

struct user_type;

/* One end's view of a link. It must outlive the link. */
struct link_spec {
    struct link_config config; /* the publisher's open() adds what its subscribers need to find it */
    uint64_t run_id, timeout_ns;
    bool may_restart; /* so a DDS publisher must soon give this end up if it falls silent */
    const struct network_config *network;
    struct endpoint self;
    const struct endpoint *peers; /* in cookie order; for a subscriber, the publisher alone */
    size_t peer_count;
    struct middleware middleware;
    /* An open link whose participant or session this one shares, with topics of its own that `load` tells apart from 1
     * on; or NULL. Its config differs from the host's only in max_size, reliable and qos. It closes first, and
     * has a `segment` of its own, which the publisher's open() fills in and its subscribers need. */
    struct link *host;
    uint32_t load;
    const struct credentials *credentials; /* never NULL on a link that needs some */
    const struct pattern *pattern;         /* this end's --payload; or NULL */
    const struct user_type *type;          /* this end's --type; or NULL */
    const char *proxy;                     /* HOST:PORT, through which a subscriber connects; or NULL */
    const cpu_set_t *cpus;                 /* for this link's threads; NULL for the process's */
    sample_handler *handler;
    void *context;
    struct notes *warnings; /* for the calling thread's use in open() and close() */
};

enum send_result { SEND_OK, SEND_WOULD_BLOCK, SEND_FAILED };

/* Of the samples that have a payload, before and after compression. */
struct compression_stats {
    uint64_t plain_bytes, sent_bytes;
};

/* The start of each transport's own state. */
struct link {
    const struct transport *transport;
    const struct link_spec *spec;
    uint32_t topic, instance;  /* of the next sample, where the link has several */
    pthread_mutex_t send_lock; /* for a two-way link, on which a stream and its replies both send */
    struct error failure;      /* the cause of SEND_FAILED, or of a ready() that never will be */
    struct compression_stats compression_stats;
    const struct pattern *pattern; /* NULL for zeros */
    struct pattern own_pattern;
    struct interface_counts interface_counts; /* at the last evidence(), when the link had sent `counted_bytes` */
    uint64_t counted_bytes;
};

enum transport_traits {
    CAN_BE_RELIABLE = 1 << 0,
    CAN_MULTICAST = 1 << 1,
    TAKES_QOS = 1 << 2,    /* DDS policies, topics and instances */
    USES_SOCKETS = 1 << 3, /* takes socket buffer sizes */
    SHARES_MEMORY = 1 << 4,
    NEVER_DROPS = 1 << 5,      /* even under best effort */
    STAYS_IN_PROCESS = 1 << 6, /* has no subscribers */
    SENDS_BY_STORING = 1 << 7, /* to a spinning receiver, a send takes less time than a reading of the clock */
    USES_TCP = 1 << 8,
    USES_TLS = 1 << 9,
    USES_HTTP = 1 << 10,      /* can go through a proxy */
    CAN_BE_SECURED = 1 << 11, /* by DDS Security */
    IS_CYCLONE = 1 << 12,     /* takes Cyclone's settings, and has its threads, ports and discovery */
    IS_DDS = 1 << 13,         /* speaks RTPS, and takes --receive */
    IS_MIDDLEWARE = 1 << 14,  /* has presets, and a link can be the `host` of others */
};

struct transport {
    const char *name;
    const char *description;
    unsigned traits;
    int family; /* the IP version that it insists on, or AF_UNSPEC to follow the control channel */
    size_t max_size;

    /* Refuses, as the user's mistake, what this transport has no counterpart for. Optional. It comes before any process
     * starts, so the spec has no peers. */
    bool (*check)(const struct link_spec *spec, struct error *error);

    /* The publisher opens first. May block for up to spec->timeout_ns. Samples may arrive before it returns. */
    struct link *(*open)(struct link_spec *spec, struct error *error);

    /* Whether this end has found its peers; call it until it has. Optional. Even then the first samples may be lost.
     * If it never will, it sets the link's `failure`. */
    bool (*ready)(struct link *link);

    /* Lends a buffer of `size` bytes, and sends it. One thread at a time, and neither waits for the receiver. After
     * any result but SEND_OK nothing is sent or held, and the caller starts again with claim. */
    enum send_result (*claim)(struct link *link, size_t size, struct sample **sample);
    enum send_result (*commit)(struct link *link, struct sample *sample, size_t size);

    /* Sends what a batching link holds back. Optional. It counts as sending. */
    void (*flush)(struct link *link);

    /* What shows how the samples sent so far travelled. Not while another thread sends. Over a network, it ends with
     * interface_proof_add. */
    struct evidence (*evidence)(struct link *link);

    /* How many bytes of samples the middleware has sent again so far. Optional. From any thread. */
    uint64_t (*resent_bytes)(struct link *link);

    /* The handler has returned for the last time when this does. */
    void (*close)(struct link *link);

    /* For a middleware that has settings, and optional. The first comes before open, and changes the config where this
     * end's settings say otherwise. The second gives a result's `middleware`, and needs no open link. */
    void (*adapt)(struct link_spec *spec);
    json_t *(*describe)(const struct link_spec *spec);
};

/* Whether RTPS runs through its shared memory, and repairs an overflow as it does a lost datagram. Reliable delivery
 * then needs keep-all history. Any other transport's queue has a depth, which the sender stays within. */
static inline bool transport_repairs_memory(const struct transport *transport)
{
    return (transport->traits & (SHARES_MEMORY | IS_DDS | IS_CYCLONE)) == (SHARES_MEMORY | IS_DDS);
}

/* By value, and ending with NULL. */
extern const char *const protection_names[], *const compression_names[];

/* Those that are built in: Cyclone's, and those without a middleware. Ends with NULL. */
extern const struct transport *const transports[];

/* Among those that are built in; NULL if there is none of that name. */
const struct transport *transport_find(const char *name);

/* The middleware's transport of that name. Loads its module if need be, and refuses a pair that does not exist. */
const struct transport *transport_choose(enum middleware_id id, const char *name, struct error *error);

/* Refuses a transport that this build knows only by name, with the library to install. */
bool transport_check_built(const struct transport *transport, struct error *error);

/* The transport that carries this end's samples. A link without a middleware, such as a floor of --explain, is the
 * built-in one under any middleware. NULL if link_open would refuse it. */
const struct transport *spec_transport(const struct link_spec *spec);

/* These two bound the transport's own calls in time. `spec->config` names the transport. */
struct link *link_open(struct link_spec *spec, struct error *error);
void link_close(struct link *link);

/* Changes the link's config where this end's own settings override it. link_open does this too. */
void spec_adapt(struct link_spec *spec);

/* A result's `middleware` for this end of the link; NULL if the transport has none. */
json_t *spec_describe_middleware(const struct link_spec *spec);

bool link_ready(struct link *link);

static inline uint64_t link_resent_bytes(struct link *link)
{
    return link && link->transport->resent_bytes ? link->transport->resent_bytes(link) : 0;
}

/* drops_read for this end of a link; NULL if its samples take no socket. */
json_t *spec_read_drops(const struct link_spec *spec, uint64_t resent_bytes);

static inline void link_lock(struct link *link)
{
    if (link->spec->config.two_way)
        pthread_mutex_lock(&link->send_lock);
}

static inline void link_unlock(struct link *link)
{
    if (link->spec->config.two_way)
        pthread_mutex_unlock(&link->send_lock);
}

static inline void link_flush(struct link *link)
{
    if (link->spec->config.batch && link->transport->flush)
        link->transport->flush(link);
}

static inline void link_fill(const struct link *link, uint8_t *payload, size_t length, uint64_t sequence)
{
    if (link->spec->config.touch)
        payload_write(payload, length, sequence);
    else if (link->pattern)
        pattern_write(link->pattern, payload, length, sequence_index(sequence));
}

/* Sends one message. A batching link may hold it back only if nobody is timing it or waiting for it. */
static inline enum send_result link_send_on(struct link *link, uint32_t topic, uint64_t sequence, uint64_t timestamp_ns,
                                            size_t size)
{
    struct sample *sample;
    link_lock(link);
    link->topic = topic;
    enum send_result result = link->transport->claim(link, size, &sample);
    if (result == SEND_OK) {
        sample->sequence = sequence;
        sample->timestamp_ns = timestamp_ns;
        link_fill(link, sample->payload, size - SAMPLE_MIN_SIZE, sequence);
        result = link->transport->commit(link, sample, size);
        if (timestamp_ns || sequence_phase(sequence) == PHASE_FENCE || sequence_phase(sequence) == PHASE_END)
            link_flush(link);
    }
    link_unlock(link);
    return result;
}

static inline enum send_result link_send(struct link *link, uint64_t sequence, uint64_t timestamp_ns, size_t size)
{
    return link_send_on(link, 0, sequence, timestamp_ns, size);
}

/* Under --touch, checks every byte. */
static inline bool spec_is_intact(const struct link_spec *spec, const struct sample *sample, size_t size)
{
    return !spec->config.touch || payload_verify(sample->payload, size - SAMPLE_MIN_SIZE, sample->sequence);
}

/* The smallest sample that the link can carry. */
static inline size_t spec_min_size(const struct link_spec *spec)
{
    return spec->config.zero_copy ? spec->config.max_size : SAMPLE_MIN_SIZE;
}

static inline bool spec_is_publisher(const struct link_spec *spec)
{
    return spec->self.cookie == PUBLISHER_COOKIE;
}

/* The bit in the sequence numbers of this end's own messages. */
static inline uint64_t spec_origin(const struct link_spec *spec)
{
    return spec_is_publisher(spec) ? 0 : SEQUENCE_FROM_SUBSCRIBER;
}

/* Moves the calling thread to the link's CPUs, if it has any. */
void spec_bind_thread(const struct link_spec *spec);

static inline bool spec_sends(const struct link_spec *spec)
{
    return spec_is_publisher(spec) || spec->self.cookie == spec->config.echoer;
}

static inline int spec_family(const struct link_spec *spec)
{
    return spec->config.ipv6 ? AF_INET6 : AF_INET;
}

/* An endpoint's unicast address and port, in the link's IP version. */
union address spec_address(const struct link_spec *spec, const struct endpoint *endpoint);

uint16_t spec_own_port(const struct link_spec *spec);

/* The group, with its port, on which an endpoint receives; AF_UNSPEC on a unicast link. */
union address spec_group(const struct link_spec *spec, const struct endpoint *endpoint);

PRINTF_LIKE(2) struct evidence evidence_make(enum path_verdict verdict, const char *format, ...);
