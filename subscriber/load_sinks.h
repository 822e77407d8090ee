/* The receiving ends of --load: a link and a sink for each load, beside the measured link. */
#pragma once

#include "control/message.h"
#include "stream/end.h"
#include "stream/load.h"

/* Starts zeroed. */
struct load_sinks {
    struct load_sink {
        struct link_spec spec;
        struct stream_end end;
    } each[MAX_LOADS];
    uint32_t count;
};

/* Starts on an order for a load, from 1. `measured` is the end whose first link the loads share. */
bool load_sinks_start_order(struct load_sinks *loads, uint32_t load, const ddsweep_Order *order,
                            const struct stream_end *measured, struct error *error);

/* As stream_end_process, for all of them. */
bool load_sinks_process(struct load_sinks *loads, uint64_t *deadline_ns, struct error *error);

/* Before the measured link closes. */
void load_sinks_close(struct load_sinks *loads);
