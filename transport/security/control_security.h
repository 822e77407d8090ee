/* Whether this process authenticates its control channels with DDS Security, and whom that has kept out. It is one
 * choice for the process, since a single open channel would let a stranger in, and Cyclone has one log for all. */
#pragma once

#include "base/notes.h"
#include "transport/cyclone/domain.h"
#include "transport/security/credentials.h"

/* Call it before any channel opens. NULL credentials leave control unsecured; others must outlive the channels. `say`,
 * which may be NULL, is called once for each kind of participant that is rejected. */
void control_security_choose(const struct credentials *credentials, void (*say)(const char *text));
bool control_is_secured(void);

/* Opens a control domain, with DDS Security if that was chosen. */
bool control_security_open_domain(struct domain *domain, const struct domain_setup *setup, struct error *error);

/* Call it on the main thread. It compares the participants that a channel has discovered (DCPSParticipant) with the
 * matches of its hello reader, and reports new rejections. True if a handshake has begun since the last call. */
bool control_security_poll(dds_entity_t participants, dds_entity_t hellos);

/* For a link that has TLS or DDS Security. */
void control_security_warn_if_open(struct notes *warnings);

/* Reports the rejected participants, once: as hints if the run failed, and otherwise as warnings, unless those are
 * NULL. */
void control_security_report(struct notes *warnings, struct error *outcome);
