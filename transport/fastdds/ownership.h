/* Which elements of a user's profile ddsweep sets itself. Paths are as in profiles.h. */
#pragma once

#include <stdbool.h>

/* Why the element is not applied; NULL if it is. */
const char *ownership_of(const char *path);

/* Whether it is no setting in a result: a name that only ties elements together, or one of the link's policies. */
bool ownership_is_unlisted(const char *path);

/* Whether its value may be a password or a key. */
bool ownership_is_secret(const char *path);
