/* Merges one link's Cyclone settings. Each of these overrides those before it: the preset, the user's configuration,
 * the options, and what the link needs. */
#pragma once

#include "transport/cyclone/domain.h"
#include "transport/cyclone/evidence.h"

/* Returns what a result has as `middleware`, without the settings that domain_open adds for addressing. */
json_t *merge_settings(const struct link_spec *spec, enum route route);

/* Brings a link's batching and Nagle's algorithm into line with this end's preset and configuration. */
void merge_adapt_link(struct link_spec *spec);
