/* QoS profiles by name, from DDS-XML files, Fast DDS files or the built-in libraries. */
#pragma once

#include "qos/documents.h"
#include "qos/reading.h"

struct qos_choice {
    const char *profile; /* NULL for the files' default or only one */
    const char *topic;   /* for topic_filter; NULL for ddsweep's own topics */
};

/* On a zeroed reading. Free it whatever the outcome. */
bool qos_profile_read(const struct qos_documents *documents, struct qos_choice choice, struct qos_reading *reading,
                      struct error *error);

/* The full name of every profile in the files. */
bool qos_profile_list(const struct qos_documents *documents, struct notes *names, struct error *error);
