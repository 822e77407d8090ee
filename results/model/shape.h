/* Checks the figures of a saved result, since the getters make 0 of one that is missing or is no number. */
#pragma once

#include "results/model/result.h"

enum shape_demand {
    SHAPE_TYPES, /* each figure that is there is a possible number */
    SHAPE_WHOLE, /* and none that the plain-text tables show is missing */
};

/* The error names the key. Keys that it does not know pass, since later releases may add some. */
bool shape_check(const json_t *result, enum shape_demand demand, struct error *error);
