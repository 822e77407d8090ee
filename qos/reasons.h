/* Why an element of a profile is not applied. */
#pragma once

#include "qos/documents.h"

/* Of an element that ddsweep has no policy for, and of a part of a policy that it has. */
struct xml_text qos_reason_for_policy(const char *name, enum qos_dialect dialect);
struct xml_text qos_reason_for_field(const char *policy_name, const char *name, enum qos_dialect dialect);
