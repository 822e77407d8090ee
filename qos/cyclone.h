/* Our QoS and the user's settings file, in Cyclone's terms. */
#pragma once

#include "qos/qos.h"

#include <dds/dds.h>

/* Takes complete policies. A write under the result never blocks. Free it with dds_delete_qos. */
dds_qos_t *qos_to_cyclone(const ddsweep_Policies *policies, bool for_writer);

/* A Cyclone configuration file as one UTF-8 string, which keeps its line numbers. The caller frees it. */
char *qos_read_cyclone_config(const char *path, uint32_t domain_id, struct error *error);
