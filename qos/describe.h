/* QoS as JSON. */
#pragma once

#include "qos/qos.h"

#include <jansson.h>

/* {"writer": {"history": {"kind": "keep-last", "depth": 1}, ...}, "reader": ...}, without what is unset. */
json_t *qos_to_json(const struct qos *qos);
