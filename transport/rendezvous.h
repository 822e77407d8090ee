/* Discovery for --peer shmem://. A publisher writes its address to a note, a file in /dev/shm, for subscribers on its
 * host. */
#pragma once

#include "transport/network_config.h"

/* Returns a descriptor for rendezvous_withdraw, or -1 if no note could be left. */
int rendezvous_post(const struct network_config *network);
void rendezvous_withdraw(const struct network_config *network, int note);

/* Removes the note of a publisher that was killed. A live one's stays. */
void rendezvous_remove_stale(const struct network_config *network);

/* If a live publisher has left a note, makes its address the network's peer. */
bool rendezvous_find(struct network_config *network);
