/* The tuned preset. docs/settings.md gives the reason for each setting. */
#pragma once

#include "transport/cyclone/config/settings.h"
#include "transport/transport.h"

/* Settings that only work together are left out together, if the user's configuration has one of them. */
void tuned_put(json_t *settings, const struct link_spec *spec, bool tcp);

/* The most bytes of samples that a batch may hold before the link flushes it; 0 leaves that to Cyclone. */
uint32_t tuned_batch_limit(const struct link_spec *spec, bool tcp);

/* Fixes the writer's cache at so many bytes. */
void settings_put_watermarks(json_t *settings, enum chooser chooser, uint64_t bytes);
