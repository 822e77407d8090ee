/* The Cyclone domain that carries one link's samples. */
#pragma once

#include "transport/cyclone/domain.h"
#include "transport/cyclone/evidence.h"

bool dds_open_data_domain(struct domain *domain, const struct link_spec *spec, enum route route, struct error *error);

/* The settings that it has or would have, as a result has them under `middleware`. */
json_t *dds_describe_data_domain(const struct link_spec *spec);
