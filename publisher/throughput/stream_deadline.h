/* The misses of the publisher's stream. Both do nothing in a run without a deadline. */
#pragma once

#include "publisher/throughput/trial.h"

/* Gives an interval the misses that the latest answers add. The last interval takes all that remain. */
void stream_deadline_close_interval(struct trials *trials, const ddsweep_Tally *own, bool last, json_t *interval);

/* After the last interval. */
void stream_deadline_record(const struct trials *trials, json_t *row);
