/* One end's DDS writers and readers for a link: one of each, or one for each topic of pings. */
#pragma once

#include "transport/transport.h"

#include <dds/dds.h>

struct dds_endpoints {
    dds_entity_t writers[MAX_TOPICS], readers[MAX_TOPICS];
    size_t writer_count, reader_count;
};

bool dds_endpoints_make(struct dds_endpoints *endpoints, dds_entity_t participant, const struct link_spec *spec,
                        dds_on_data_available_fn on_data, void *argument, struct error *error);

/* The listener has returned for the last time when this does. */
void dds_endpoints_stop_reading(struct dds_endpoints *endpoints);
void dds_endpoints_stop_writing(struct dds_endpoints *endpoints);

bool dds_endpoints_are_matched(const struct dds_endpoints *endpoints, size_t peer_count);
bool dds_endpoints_share_memory(const struct dds_endpoints *endpoints);

uint64_t dds_endpoints_resent_bytes(const struct dds_endpoints *endpoints);
