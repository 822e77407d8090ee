/* Where the kernel dropped packets, and what was sent again, as one process can see it.
 *
 *   socket_overflows     datagrams for which this process's UDP sockets had no room
 *   failed_reassemblies  datagrams of which this host got only some IP fragments
 *   interface_drops      packets that the interface dropped, in either direction
 *   send_queue_drops     packets for which this host's queue to the interface had no room
 *   bad_checksums        UDP datagrams that reached this host damaged
 *   packets_sent         all that the interface sent
 *   tcp_resends          segments that this process's TCP connections sent again
 *   resent_bytes         what the middleware sent again */
#pragma once

#include <jansson.h>
#include <stdint.h>

/* The counters as they stand. It reads several files, so it is not for the time in which messages are measured. */
json_t *drops_read(const char *interface, uint64_t resent_bytes);

/* By how much each has grown. Takes `now` over, which may be NULL. */
json_t *drops_since(const json_t *before, json_t *now);

/* Adds each counter to that of a total. */
void drops_add(json_t *total, const json_t *more);

/* Takes out what is counted for the whole host, where another process of the test reports that. */
void drops_keep_own(json_t *drops);
