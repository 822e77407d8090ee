/* A row's `processes`: the CPU and memory that the publisher and each subscriber used. */
#pragma once

#include "base/cpu_meter.h"
#include "publisher/session/session.h"

/* Over the steps of one row. Starts zeroed. */
struct process_totals {
    struct cpu_use by_cookie[MAX_SUBSCRIBERS + 1];
};

/* Adds the session's last step, in which the publisher used `own`, and writes the totals into the row. */
void processes_record(json_t *row, struct process_totals *totals, const struct session *session, struct cpu_use own);
