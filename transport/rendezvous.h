/* The peer shmem://: a publisher leaves its address in /dev/shm for the subscribers that share that memory. */
#pragma once

#include "transport/network_config.h"

/* Returns a descriptor for rendezvous_withdraw, or -1 if no note could be left. */
int rendezvous_post(const struct network_config *network);
void rendezvous_withdraw(const struct network_config *network, int note);

/* Removes the note of a publisher that was killed. A live one's stays. */
void rendezvous_sweep(const struct network_config *network);

/* If a live publisher has left a note, makes it the place's peer. */
bool rendezvous_find(struct network_config *network);
