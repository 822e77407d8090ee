/* Compresses what any transport carries. A sample keeps its header, in which the timestamp's top bit says that the rest
 * is compressed. One that would not shrink goes as it is. */
#pragma once

#include "transport/transport.h"

/* As a transport's open(), around `carrier`. */
struct link *compression_open(const struct transport *carrier, struct link_spec *spec, struct error *error);

/* Refuses a kind that this build lacks. */
bool compression_check(enum compression compression, struct error *error);
