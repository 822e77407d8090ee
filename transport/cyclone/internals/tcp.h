/* Monitors the TCP connections of one Cyclone domain. Each end connects to each of its peers, and writes only on those
 * outbound connections. By itself, Cyclone blocks in connect and in a write to a full socket, and leaks its sockets. */
#pragma once

#include "transport/interface_proof.h"

#include <openssl/types.h>
#include <sys/select.h>

struct tcp_monitor;

/* Call the first before the domain is made, and the second once it listens. */
struct tcp_monitor *tcp_monitor_begin(const struct link_spec *spec, bool tls);
void tcp_monitor_tune_listener(const struct tcp_monitor *monitor);

/* Whether a sample can be written now without blocking. It asks the kernel once per quarter of a socket buffer. */
bool tcp_monitor_has_room(struct tcp_monitor *monitor, size_t size);

/* Of the connection that has carried least. */
struct tcp_facts {
    uint64_t bytes, tls_bytes;        /* that the kernel took; that OpenSSL wrote as records */
    const char *tls_version, *cipher; /* NULL without TLS */
};

struct tcp_facts tcp_monitor_facts(struct tcp_monitor *monitor);

void tcp_monitor_list_flows(struct tcp_monitor *monitor, struct egress_flows *flows);

/* Once the ends have matched: says what follows if Cyclone's calls to connect or select did not come through here. */
void tcp_monitor_warn(const struct tcp_monitor *monitor, struct notes *warnings);

/* Before the domain is deleted: wakes every thread that waits on a connection, and forbids new ones. */
void tcp_monitor_interrupt(struct tcp_monitor *monitor);

/* After the domain is deleted. Both functions accept NULL. */
void tcp_monitor_end(struct tcp_monitor *monitor);

/* An outbound connection has finished its TLS handshake. */
void tcp_note_session(SSL *session);

/* Removes the outbound connections from select's read set. Otherwise Cyclone's receive thread would free one that the
 * peer closes while another thread writes to it. OpenSSL also allows no read at the same time as a write. */
void tcp_hide_outbound(fd_set *readable, int count);

/* Between the first two calls, a receive thread that select has woken for a connection to `port` waits in the third. So
 * it closes no connection before domain_state_avoid_deadlock has made that safe. */
void tcp_opening(uint16_t port);
void tcp_opened(void);
void tcp_await_opened(const fd_set *ready, int count);
