/* The type of a zero-copy sample. Cyclone loans only types of a fixed size, so each size has its own:
 *     struct FixedN { unsigned long long sequence_number, timestamp_ns; octet payload[N - 16]; }; */
#pragma once

#include <dds/dds.h>

dds_entity_t dds_create_fixed_topic(dds_entity_t participant, const char *name, uint32_t size);

/* Hooks the type to count the samples that Cyclone serializes, and so copies. A domain's readers and writers share the
 * sertype, which can be reached only through a received sample. */
void dds_fixed_count_serializations(const struct ddsi_sertype *type);

/* In this process, of all such types. */
uint64_t dds_fixed_samples_serialized(void);
