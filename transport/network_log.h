/* Logs, for diagnosis, which DDS participants have sent datagrams to this process and which socket calls have failed,
 * on any thread. A sample adds nothing here, unless it is the first on its socket or cannot be sent. */
#pragma once

#include "base/os/net.h"

enum { PARTICIPANT_ID_BYTES = 12 };

/* A remote DDS participant, as seen on one of our UDP ports. */
struct sighting {
    uint8_t participant[PARTICIPANT_ID_BYTES];
    uint16_t port;           /* ours */
    unsigned interface;      /* the index of the one that its last datagram came in by; 0 if unknown */
    union address source;    /* of that datagram, without the port */
    union address announced; /* its metatraffic unicast locator; AF_UNSPEC until announced */
    bool has_heard_us;       /* it has addressed one of our participants */
    uint64_t first_ns, last_ns;
};

/* Merges one datagram's facts into what is known of its sender. */
void sightings_note(const struct sighting *datagram);

/* What is 0 or NULL matches all. */
struct sighting_filter {
    const union address *host; /* the source, or the announced address; its port is ignored */
    uint16_t port, announced_port;
    uint64_t since_ns;
    bool has_not_heard_us;
};

/* The one that was heard last, among those that match. */
bool sightings_find(const struct sighting_filter *filter, struct sighting *found);

/* Whether its datagrams come from another address than the one that it announces. */
bool sighting_is_translated(const struct sighting *sighting);

struct failed_call {
    const char *name;
    int cause;          /* an errno */
    union address peer; /* AF_UNSPEC if unknown */
    uint64_t last_ns;
};

/* Ignores what only means "not now", such as EAGAIN. `name` must be a literal, and `peer` may be NULL. errno is kept.
 */
void sightings_note_failure(const char *name, int cause, const union address *peer);

/* Call it when a connect to the peer has succeeded after all, as when the peer has begun to listen. */
void sightings_forget_failures(const union address *peer);

/* Each kind of failure since then, the latest first. Returns how many it has stored. */
size_t sightings_list_failures(uint64_t since_ns, struct failed_call *calls, size_t capacity);
