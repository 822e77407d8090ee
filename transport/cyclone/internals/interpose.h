/* Stands between Cyclone and the C library, to see where samples go and to poll where Cyclone would sleep.
 * Every call is passed on to the next definition, so kernel-bypass preloads keep working. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* Which thread polls: the one that Cyclone gives to the unicast or the multicast socket, iceoryx's listener,
 * or the one that reads all TCP connections. Where a socket has no thread of its own, the one that waits for all does.
 */
enum poller { POLL_NOTHING, POLL_UNICAST, POLL_MULTICAST, POLL_ICEORYX, POLL_TCP };

struct egress_flows;

struct traffic {
    uint64_t datagrams, bytes;
};

struct observations {
    struct traffic unicast, multicast; /* sent from inside a write */
    bool sends_seen;                   /* any sendmsg at all came through here */
    bool receives_seen;                /* likewise any recvmsg, on a thread that has the name of a receive thread */
    bool polled;                       /* the thread that delivers samples has been polling */
    uint64_t signed_bytes, encrypted_bytes; /* of those sent, in messages that DDS Security protects whole */
    struct egress_flows *flows;             /* gets the socket and destination of the next `sends_to_trace` datagrams */
    size_t sends_to_trace;
};

/* Call it once a link's domain is made. `loss_ppm` of the datagrams that any link writes are dropped. */
void interpose_begin(enum poller poller, bool yield, uint32_t loss_ppm);

/* Call it just before that domain is deleted. It ends the polling and wakes the threads that receive on these ports.
 * Cyclone would wake them with a packet to itself, and hang if a firewall dropped that. */
void interpose_end(uint16_t port, uint16_t group_port);

/* Until it is called with NULL, what the calling thread sends is a link's samples, and is counted there. */
void interpose_writing(struct observations *seen);

/* Marks the calling thread as one that delivers samples. */
void interpose_delivering(void);

/* Adds the observations that are kept for the whole process, and not for each link. */
struct observations interpose_complete(struct observations seen);
