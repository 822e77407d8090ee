/* Gathering the subscribers of a run, and the rules on cookies and echoers. */
#pragma once

#include "base/watcher.h"
#include "publisher/session/roster.h"

/* Waits until every cookie has joined and has accepted ORDER_PLAN. */
bool admission_gather(struct roster *roster, const struct watcher *watcher, struct error *error);

/* If the run has failed and a subscriber is silent, adds a diagnosis of the network path to it. */
void admission_hint_silence(const struct roster *roster, struct error *error);

/* Whether a joining subscriber, which `who` names, can do what the run's deadline, rates and loads ask of it. */
bool admission_check_workload(const struct run_config *config, const ddsweep_Join *join, struct announcement announced,
                              const char *who, struct error *error);

/* Whether a joining subscriber's cookie is in range and free. */
bool admission_check_cookie(const struct roster *roster, const ddsweep_Join *join, struct error *error);
