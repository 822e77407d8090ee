/* What the plain-socket transports share. */
#pragma once

#include "transport/transport.h"

/* With the buffer sizes that the link asks for. Returns -1 on failure. */
int raw_socket(const struct link_spec *spec, int type, struct error *error);

bool raw_set(int socket, int level, int option, int value, struct error *error);

/* Turns a negative result into "cannot <action> <address>: <errno>". */
bool raw_check(int result, const char *action, const union address *address, struct error *error);

/* Notes errno as the failure of a call on a connected socket. `call` must be a literal. */
void raw_note_failure(const char *call, int socket);

/* Asks the kernel what the socket is and where it leads. */
struct evidence raw_evidence(const struct link_spec *spec, int socket, int protocol, uint64_t sent);
