/* Gathering the subscribers of a run, and the rules on cookies and echoers. */
#pragma once

#include "base/watcher.h"
#include "publisher/session/roster.h"

/* Waits until every cookie has joined and has agreed to the plan. */
bool admission_gather(struct roster *roster, const struct watcher *watcher, struct error *error);

/* If the run has failed with a subscriber fallen silent, adds what was seen of that one. */
void admission_hint_silence(const struct roster *roster, struct error *error);

/* Whether the applicant's cookie is in range and free. */
bool admission_check_cookie(const struct roster *roster, const ddsweep_Join *join, struct error *error);
