/* Stands between Cyclone and the C library, to see where samples go and to poll where Cyclone would sleep.
 * Every call is passed on to the next definition, so kernel-bypass preloads keep working. Links that are open together
 * are alike, and are observed as one. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

/* Which thread polls: the one that Cyclone gives to the unicast or the multicast socket, or iceoryx's listener. */
enum poller { POLL_NOTHING, POLL_UNICAST, POLL_MULTICAST, POLL_ICEORYX };

struct traffic {
    uint64_t datagrams, bytes;
};

struct observations {
    struct traffic unicast, multicast; /* sent from inside a write */
    bool sends_seen;                   /* any sendmsg at all came through here */
    bool polled;                       /* the thread that delivers samples has been polling */
};

/* Call it before the first domain is made; it clears the observations. `loss_ppm` of writes' datagrams are dropped. */
void interpose_begin(enum poller poller, bool yield, uint32_t loss_ppm);

/* Call it just before an open domain is deleted. It ends the polling and wakes the receive threads, which Cyclone
 * would do with a packet to itself that a firewall can drop for ever. */
void interpose_end(void);

/* Marks the calling thread as inside a write of a sample. */
void interpose_writing(bool writing);

/* Marks the calling thread as one that delivers samples. */
void interpose_delivering(void);

struct observations interpose_observations(void);
