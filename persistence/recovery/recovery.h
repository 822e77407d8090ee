/* A subscriber's side of a persisted test: tells the stores how far it has got, and fetches what it has missed. */
#pragma once

#include "persistence/store_wire.h"

struct recovery;

/* Before the link is opened. It puts itself in front of the spec's handler, which must be a sink. */
struct recovery *recovery_start(const ddsweep_Persist *persist, struct link_spec *spec);

/* Stop it before the link is closed, and free it after. Both take NULL. */
void recovery_stop(struct recovery *recovery);
void recovery_free(struct recovery *recovery);

/* After the sink has heard of the step. */
void recovery_start_step(struct recovery *recovery, const ddsweep_Step *step);

/* The sink gets the step's fence only after this call, and after every message of the step. */
void recovery_finish_step(struct recovery *recovery, const ddsweep_Finish *finish);

ddsweep_Recovery recovery_read(struct recovery *recovery);
