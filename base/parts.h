/* The parts that a build may lack, and what to install for each. */
#pragma once

#include "base/error.h"

enum part { PART_ICEORYX, PART_WEBSOCKET, PART_LMDB, PART_LZ4, PART_FASTDDS, PART_ZENOH, PART_COUNT };

/* As --version lists it. */
const char *part_name(enum part part);

/* Whether it is compiled into the program. A module never is: see transport/modules/module.h. */
bool part_is_linked(enum part part);

/* Refuses what the user asked for, such as "--persist", and names the library to install. Returns false. */
bool part_refuse(enum part part, const char *asked, struct error *error);

static inline bool part_require(enum part part, const char *asked, struct error *error)
{
    return part_is_linked(part) || part_refuse(part, asked, error);
}
