/* Why an element of a profile is not applied. */
#pragma once

#include "qos/documents.h"

/* The first is for a policy that ddsweep cannot apply, and the second for such a field within a policy that it can. */
struct xml_text qos_reason_for_policy(const char *name, enum qos_dialect dialect);
struct xml_text qos_reason_for_field(const char *policy_name, const char *name, enum qos_dialect dialect);
