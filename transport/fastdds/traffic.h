/* Counts the samples that each writer of a participant sends over UDP, by reading the datagrams that leave. */
#pragma once

#include "base/os/net.h"

struct traffic_watch;

/* Drops `loss_ppm` of the datagrams that carry a sample for the first time. Use free(). */
struct traffic_watch *traffic_watch_make(uint32_t loss_ppm);

/* One datagram on its way out. Starts zeroed. */
struct datagram {
    size_t position, next_submessage;
    struct writer_traffic *writer; /* NULL if it has no sample */
    uint64_t fresh_bytes;          /* of the samples and fragments that have not been sent before */
};

/* Call it for each piece of the datagram in turn. */
void traffic_read(struct traffic_watch *watch, struct datagram *datagram, const uint8_t *piece, size_t length);
bool traffic_should_drop(const struct traffic_watch *watch, const struct datagram *datagram);

void traffic_note_sent(const struct datagram *datagram, bool by_unicast, bool by_multicast);

/* Logs the sender for diagnosis. */
void traffic_note_received(const uint8_t *bytes, size_t length, uint16_t own_port, const union address *source);

/* Until then, the watch wants traffic_note_received for each datagram. */
void traffic_stop_logging(struct traffic_watch *watch);
bool traffic_is_logging(const struct traffic_watch *watch);

struct traffic_totals {
    uint64_t unicast_bytes, multicast_bytes, resent_bytes;
};

/* Adds one writer's. From any thread. */
void traffic_add_writer(const struct traffic_watch *watch, uint8_t key, struct traffic_totals *totals);

/* Call it when the writer has gone, since a later one may get its key. */
void traffic_forget_writer(struct traffic_watch *watch, uint8_t key);
