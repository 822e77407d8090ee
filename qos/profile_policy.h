/* The policies inside one datawriter_qos, datareader_qos or topic_qos element. */
#pragma once

#include "base/notes.h"
#include "base/xml.h"
#include "qos/qos.h"

bool profile_read_policies(xmlNode *entity, bool for_reader, ddsweep_Policies *policies, struct notes *warnings,
                           struct error *error);

/* Notes that an element is not applied, and why. */
void profile_warn(const xmlNode *node, const char *reason, struct notes *warnings);
