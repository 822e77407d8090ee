/* The user's type beside plain octets of the same size. */
#pragma once

#include "results/table/table.h"

/* For the record that type_record gives of a latency row, a stream's row, and a search. */
extern const struct column type_latency_columns[], type_stream_columns[], type_search_columns[];

bool has_octets(const json_t *row);
struct record type_record(const json_t *row);

/* "sensor_msgs::msg::Image in XCDR1; data grows" */
const char *type_summary(struct arena *arena, const json_t *result);

/* What the type costs in the result's last row or search that has octets beside it; "" if none has. */
const char *type_answer(struct arena *arena, const json_t *result);
