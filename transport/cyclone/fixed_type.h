/* The type of a zero-copy sample. Cyclone loans only types of a fixed size, so each size has its own:
 *     struct FixedN { unsigned long long sequence_number, timestamp_ns; octet payload[N - 16]; }; */
#pragma once

#include <dds/dds.h>

dds_entity_t dds_create_fixed_topic(dds_entity_t participant, const char *name, uint32_t size);
