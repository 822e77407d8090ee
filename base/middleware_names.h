/* The middlewares that ddsweep measures, and what they are called. */
#pragma once

enum middleware_id { MIDDLEWARE_CYCLONE, MIDDLEWARE_FASTDDS, MIDDLEWARE_ZENOH, MIDDLEWARE_COUNT };

/* By id, and ending with NULL. A name is such as "fastdds", and its title "Fast DDS". */
extern const char *const middleware_names[], *const middleware_titles[];
