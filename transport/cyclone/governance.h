/* What a governance document of DDS Security asks for. Users can bring their own, which may ask for nothing. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

/* Whether its rule for the domain admits only authenticated participants, and protects each of their messages whole.
 * It does not check the signature, which is Cyclone's work. */
bool governance_requires_authentication(const char *path, uint32_t domain_id);
