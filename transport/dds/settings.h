/* The Cyclone domain that carries one link's samples. docs/performance.md gives the reason for each setting. */
#pragma once

#include "transport/dds/domain.h"
#include "transport/dds/evidence.h"

bool dds_open_data_domain(struct domain *domain, const struct link_spec *spec, enum route route, struct error *error);
