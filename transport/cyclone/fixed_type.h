/* The type of a zero-copy sample. Cyclone loans only types of a fixed size, so each size has its own:
 *     struct FixedN { unsigned long long sequence_number, timestamp_ns; octet payload[N - 16]; }; */
#pragma once

#include <dds/dds.h>

dds_entity_t dds_create_fixed_topic(dds_entity_t participant, const char *name, uint32_t size);

/* Has Cyclone count the samples of this type that it serializes, which is to copy them. A domain's readers and writers
 * share the type, and only a received sample leads to it. */
void dds_fixed_count_serializations(const struct ddsi_sertype *type);

/* In this process, of all such types. */
uint64_t dds_fixed_samples_serialized(void);
