/* The features beyond protocol 2 that an end supports, as listed in the USER_DATA of its control writers. A message
 * arrives only after its writer has been discovered, so the announcement is always there by then. */
#pragma once

#include "control/type_claim.h"
#include "transport/transport.h"

#include <dds/dds.h>

/* All zero from an end that speaks only protocol 2. */
struct announcement {
    bool knows_presets, knows_supplements, knows_middlewares;
    bool knows_workloads;              /* deadlines, rates with a fraction, and loads */
    uint64_t deadline_ns;              /* the server's; or 0 */
    struct middleware_request request; /* the server's */
    struct type_claim type;
};

/* Announces all that this ddsweep knows. */
void announcement_put(dds_qos_t *writer_qos, struct middleware_request request, uint64_t deadline_ns,
                      const struct type_claim *type);

struct announcement announcement_of(dds_entity_t reader, dds_instance_handle_t writer);

/* Whether a joining client can do what this end asks of it. `who` names the client in messages. */
bool announcement_check(struct announcement announced, const char *who, const struct middleware *middleware,
                        const struct transport *transport, struct notes *warnings, struct error *error);
