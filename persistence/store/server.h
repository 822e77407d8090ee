/* A store's thread: takes the publisher's samples and acknowledges them, and answers subscribers. */
#pragma once

#include "persistence/store_wire.h"

struct server;

/* Returns the socket, or -1. Clients wait in its backlog until a server starts. */
int server_listen(const union address *address, struct error *error);

struct server *server_start(int listener, const char *folder, const ddsweep_Persist *config, uint64_t run_id,
                            struct error *error);

/* False once it has failed, which also wakes the main thread. It has then acknowledged nothing further. */
bool server_check(struct server *server, struct error *error);

/* Returns the number of timed messages that it received. Takes NULL. */
uint64_t server_stop(struct server *server);
