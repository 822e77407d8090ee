/* Monitors the TCP connections of one Cyclone domain. Each end connects to each of its peers, and writes only on those
 * outbound connections. By itself, Cyclone blocks in connect and in a write to a full socket, and leaks its sockets. */
#pragma once

#include "transport/interface_proof.h"

#include <openssl/types.h>
#include <sys/select.h>

struct tcp_watch;

/* Call the first before the domain is made, and the second once it listens. */
struct tcp_watch *tcp_watch_begin(const struct link_spec *spec, bool tls);
void tcp_watch_tune_listener(const struct tcp_watch *watch);

/* Whether a sample can be written now without blocking. It asks the kernel once in each quarter of a socket's buffer.
 */
bool tcp_watch_has_room(struct tcp_watch *watch, size_t size);

/* Of the connection that has carried least. */
struct tcp_facts {
    uint64_t bytes, tls_bytes;        /* that the kernel took; that OpenSSL wrote as records */
    const char *tls_version, *cipher; /* NULL without TLS */
};

struct tcp_facts tcp_watch_facts(struct tcp_watch *watch);

void tcp_watch_list_flows(struct tcp_watch *watch, struct outflows *flows);

/* Before the domain is deleted: wakes every thread that waits on a connection, and forbids new ones. */
void tcp_watch_interrupt(struct tcp_watch *watch);

/* After the domain is deleted. Both functions accept NULL. */
void tcp_watch_end(struct tcp_watch *watch);

/* An outbound connection has finished its TLS handshake. */
void tcp_note_session(SSL *session);

/* Removes the outbound connections from select's read set. Otherwise Cyclone's receive thread would free one that the
 * peer closes while another thread writes to it. OpenSSL also allows no read at the same time as a write. */
void tcp_hide_calls(fd_set *readable, int count);
