/* Our QoS in Cyclone's terms. */
#pragma once

#include "qos/qos.h"

#include <dds/dds.h>

/* Takes complete policies. A write under the result never blocks. Free it with dds_delete_qos. */
dds_qos_t *qos_to_cyclone(const struct policies *policies, bool for_writer);
