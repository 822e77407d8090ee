/* What both ends of a link have agreed on. The publisher chooses it, and sends it to its subscribers. */
#pragma once

#include "qos/policies.h"

#include <stdbool.h>

/* Where one process receives samples. A missing address is empty. */
struct endpoint {
    uint32_t cookie;
    char ipv4[48], ipv6[48], group[48];
    uint16_t port, group_port;
};

enum wait_mode { WAIT_BLOCK, WAIT_SPIN };
enum protection { PROTECTION_NONE, PROTECTION_SIGN, PROTECTION_ENCRYPT }; /* by DDS Security */
enum compression { COMPRESSION_NONE, COMPRESSION_ZLIB, COMPRESSION_LZ4 };

/* A path for samples, between the publisher and the subscribers from first_cookie to last_cookie. */
struct link_config {
    uint32_t number; /* rises with each link of a run */
    char transport[16];
    uint32_t first_cookie, last_cookie, echoer;
    uint32_t connection, connections; /* which of the links that are open at once, from 0; and their number */
    uint32_t port_offset;             /* added to every endpoint's port */
    struct endpoint publisher;

    /* What is sent */
    uint32_t topics;    /* from the publisher; 0 is 1 */
    uint32_t instances; /* 0 for the type without a key */
    uint32_t max_size;
    uint32_t run_max_size; /* the largest of any link in the run */
    uint32_t payload;      /* the id of a struct pattern */
    bool two_way;          /* both ends stream */
    bool streaming;        /* samples are sent on a schedule, without waiting for echoes */
    bool touch;            /* every payload byte is written and verified */
    bool zero_copy;        /* loaned samples, all of max_size bytes */
    bool typed;            /* samples of the user's type, all of max_size bytes but the fences and end marks */

    /* How it is delivered */
    bool reliable;
    struct qos qos;
    enum wait_mode wait;
    bool yield; /* there are more spinning threads than cores */
    enum protection protection;
    enum compression compression;
    uint32_t compression_level;
    uint32_t loss_ppm; /* datagrams that a writer drops, per million */

    /* Sockets. A size of 0 leaves the choice to the transport. */
    bool ipv6;
    bool batch;     /* the middleware may hold samples back until they are flushed */
    bool tcp_delay; /* TCP may hold small writes back (Nagle's algorithm) */
    uint32_t batch_bytes, fragment_bytes, output_buffers, send_buffer, receive_buffer;
    char group[48]; /* for a subscriber that stated none; empty for unicast */
    uint32_t multicast_ttl;

    /* Shared memory */
    uint32_t depth;     /* samples that a queue holds */
    uint64_t segment;   /* handle of the publisher's shared memory */
    char memory_id[96]; /* names the RouDi in use */
};

/* From best to worst. */
enum path_verdict { PATH_VERIFIED, PATH_UNVERIFIED, PATH_CONTRADICTED };

/* What shows whether the samples took the path that the link names. */
struct evidence {
    enum path_verdict verdict;
    char text[256];
};
