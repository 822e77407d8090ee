/* Joining iceoryx's daemon, RouDi: a running one, or one started for the purpose. */
#pragma once

#include "transport/transport.h"

/* Registers this process until it exits. The publisher starts a RouDi if there is none, or checks the mempools of the
 * running one; a subscriber proves that it reaches the same one. A chunk needs `overhead` bytes beside the sample. */
bool roudi_join(struct link_spec *spec, size_t overhead, struct error *error);
