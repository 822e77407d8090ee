/* Whether every spinning thread can have a core to itself. */
#pragma once

#include "publisher/session/roster.h"

/* Warns, and returns true, if some host of the link has more spinning threads than cores for them. */
bool cpu_oversubscription_check(const struct roster *roster, const struct link_config *link);
