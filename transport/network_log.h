/* Logs, for diagnosis, which DDS participants have sent datagrams to this process and which socket calls have failed,
 * on any thread. A sample adds nothing here, unless it is the first on its socket or cannot be sent. */
#pragma once

#include "base/os/net.h"

enum { GUID_PREFIX_BYTES = 12 };

/* A remote DDS participant, as seen on one of our UDP ports. */
struct remote_participant {
    uint8_t guid_prefix[GUID_PREFIX_BYTES];
    uint16_t port;           /* ours */
    unsigned interface;      /* the index of the one that its last datagram came in by; 0 if unknown */
    union address source;    /* of that datagram, without the port */
    union address announced; /* its metatraffic unicast locator; AF_UNSPEC until announced */
    bool has_heard_us;       /* it has addressed one of our participants */
    uint64_t first_ns, last_ns;
};

/* Merges one datagram's facts into what is known of its sender. */
void network_log_participant(const struct remote_participant *datagram);

/* What is 0 or NULL matches all. */
struct participant_filter {
    const union address *host; /* the source, or the announced address; its port is ignored */
    uint16_t port, announced_port;
    uint64_t since_ns;
    bool has_not_heard_us;
    bool has_interface;
};

/* The one that was heard last, among those that match. */
bool network_log_find_participant(const struct participant_filter *filter, struct remote_participant *found);

/* Whether its datagrams come from another address than the one that it announces. */
bool participant_is_behind_nat(const struct remote_participant *remote);

struct failed_call {
    const char *name;
    int cause;          /* an errno */
    union address peer; /* AF_UNSPEC if unknown */
    uint64_t last_ns;
};

/* Ignores EAGAIN and EINTR. `name` must be a literal, and `peer` may be NULL. errno is kept. */
void network_log_failure(const char *name, int cause, const union address *peer);

/* Call it when a connect to the peer has succeeded after all, as when the peer has begun to listen. */
void network_log_forget_failures(const union address *peer);

/* Each kind of failure since then, the latest first. Returns how many it has stored. */
size_t network_log_list_failures(uint64_t since_ns, struct failed_call *calls, size_t capacity);
