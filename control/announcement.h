/* What an end says of itself beyond protocol 2, in the USER_DATA of its control writers. A message comes only after its
 * writer has been discovered, so nobody has to wait for an announcement. */
#pragma once

#include "transport/transport.h"

#include <dds/dds.h>

/* All zero from an end that speaks only protocol 2. */
struct announcement {
    bool knows_presets, knows_supplements;
    enum preset preset; /* of the end that gives orders */
};

/* Announces all that this ddsweep knows. */
void announcement_put(dds_qos_t *writer_qos, enum preset preset);

struct announcement announcement_of(dds_entity_t reader, dds_instance_handle_t writer);

/* Whether an end that is joining can take this end's preset. `who` names it. */
bool announcement_check(struct announcement announced, const char *who, const struct middleware *middleware,
                        const struct transport *transport, struct notes *warnings, struct error *error);
