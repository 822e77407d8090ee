/* The writer and reader QoS in Fast DDS's profile files. */
#pragma once

#include "qos/documents.h"
#include "qos/reading.h"

/* The name is a profile_name, or "WRITER,READER". NULL takes each side's default or only profile. */
bool fastdds_read(const struct qos_documents *documents, const char *name, struct qos_reading *reading,
                  struct error *error);

/* What a writer and a reader get when the application names no profile. */
bool fastdds_read_defaults(const struct qos_documents *documents, struct qos_reading *reading, struct error *error);

/* Only the policies that those default profiles state, with QOS_UNSET for the others. */
bool fastdds_read_stated(const struct qos_documents *documents, struct qos *stated, struct error *error);

/* The name of every writer's and reader's profile. */
bool fastdds_list(const struct qos_documents *documents, struct notes *names, struct error *error);
