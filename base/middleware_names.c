#include "base/middleware_names.h"

#include <stddef.h>

const char *const middleware_names[] = {"cyclone", "fastdds", "zenoh", NULL};
const char *const middleware_titles[] = {"Cyclone DDS", "Fast DDS", "Zenoh", NULL};
