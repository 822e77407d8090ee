/* What a link in shared memory needs before Fast DDS starts: the numbers of its queues, one host, and room. */
#pragma once

#include "transport/transport.h"

/* The port of an end's queue. All processes that see one /dev/shm share these numbers, whatever their network, so they
 * are the run's own and above those of any application. */
uint32_t queues_number(const struct link_spec *spec, const struct endpoint *endpoint);

/* The publisher names its shared memory in the config, and a subscriber checks that it has the same. */
bool queues_check_host(struct link_spec *spec, struct error *error);

/* Fast DDS would die of SIGBUS in a /dev/shm that is full. */
bool queues_check_room(uint64_t bytes, struct error *error);
