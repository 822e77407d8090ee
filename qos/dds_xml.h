/* Profiles in OMG's DDS-XML, which inherit and compose as they do in RTI Connext. */
#pragma once

#include "qos/documents.h"
#include "qos/reading.h"

/* The name may be a built-in profile's; NULL takes the default or only profile. The topic may be NULL. */
bool dds_xml_read(const struct qos_documents *documents, const char *name, const char *topic,
                  struct qos_reading *reading, struct error *error);

/* Reads the profile that is marked as the default. Returns false without an error if there is none. */
bool dds_xml_read_default(const struct qos_documents *documents, const char *topic, struct qos_reading *reading,
                          struct error *error);

bool dds_xml_list(const struct qos_documents *documents, struct notes *names, struct error *error);
