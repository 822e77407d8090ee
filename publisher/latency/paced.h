/* The open loop: pings leave on a fixed schedule, whether or not their echoes have come. */
#pragma once

#include "publisher/latency/pinger.h"

/* As pinger_run, for a step that has a rate. */
bool paced_run(struct pinger *pinger, const struct ping_step *config, void (*progress)(void *, uint64_t), void *context,
               struct error *error);
