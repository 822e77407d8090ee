/* Adds to an error why packets did not get through. What was seen is stated, and what is guessed says "may". */
#pragma once

#include "transport/transport.h"

/* A line for each kind of socket call that has failed since then, on any thread. False if none has. */
bool diagnose_failed_calls(uint64_t since_ns, struct error *error);

/* The same lines as warnings, for a step that finished despite those failures. */
void diagnose_warn_of_failed_calls(uint64_t since_ns, struct notes *warnings);

/* A report for a peer that cannot get through: this end's failed socket calls, and an unusually small MTU. May be
 * empty. */
void diagnose_for_peer(const struct network_config *network, uint64_t since_ns, char *text, size_t capacity);

/* For a role that never matched its peer on the control channel. True if packets from the peer did arrive, so it is
 * running. */
bool diagnose_discovery(const struct network_config *network, uint16_t own_port, uint16_t peer_port,
                        struct error *error);

/* For a peer at `host` whose control messages have stopped since then. `peer_port` may be 0 for any. */
void diagnose_silence(const struct network_config *network, const char *host, uint16_t peer_port, uint64_t since_ns,
                      struct error *error);

/* For a role that listens with no timeout: warns of a client that keeps announcing itself and never receives the
 * answer. */
void diagnose_warn_of_unreachable_client(uint16_t own_port, struct notes *warnings);

/* Which way samples are missing. */
enum blocked_direction { BLOCKED_EITHER_WAY, BLOCKED_OUTWARD, BLOCKED_INWARD };

/* For a link to a peer that no sample has yet crossed both ways, on ports that no earlier link has used. */
void diagnose_new_link(const struct link_spec *spec, const struct endpoint *peer, enum blocked_direction direction,
                       uint64_t since_ns, struct error *error);

/* For samples of `size` bytes, where those of `proven_size` have got through. */
void diagnose_proven_link(const struct link_spec *spec, size_t size, size_t proven_size, uint64_t since_ns,
                          struct error *error);
