/* Cyclone's serializer, which has no public interface. */
#pragma once

#include <dds/dds.h>

/* The bytes of CDR that a sample becomes, without the encapsulation header; 0 if Cyclone rejects the sample. */
size_t serializer_measure(const dds_topic_descriptor_t *type, bool xcdr2, const void *sample);
