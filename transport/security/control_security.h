/* Whether this process authenticates its control channels with DDS Security, and whom that has kept out. It is one
 * choice for the process, since a single open channel would let a stranger in, and Cyclone has one log for all. */
#pragma once

#include "base/notes.h"
#include "transport/cyclone/domain.h"
#include "transport/security/credentials.h"

/* Before any channel opens. NULL credentials leave control open; others must outlive the channels. `say`, which may be
 * NULL, is told of each kind of participant that is kept out. */
void control_security_choose(const struct credentials *credentials, void (*say)(const char *text));
bool control_is_secured(void);

/* Adds what the choice needs to a control domain's setup, and opens it. */
bool control_security_open_domain(struct domain *domain, const struct domain_setup *setup, struct error *error);

/* On the main thread: compares whom a channel has discovered, from a reader of DCPSParticipant, with whom its reader of
 * hellos has matched, and says what has newly been kept out. True if a handshake has begun since the last call. */
bool control_security_attend(dds_entity_t participants, dds_entity_t hellos);

/* For a link that has TLS or DDS Security. */
void control_security_warn_if_open(struct notes *warnings);

/* Tells, once, what was kept out: as hints if the run failed, and otherwise as warnings, unless those are NULL. */
void control_security_report(struct notes *warnings, struct error *outcome);
