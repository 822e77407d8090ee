#include "publisher/latency/timeline.h"

json_t *timeline_describe(const struct timeline *timeline)
{
    json_t *intervals = json_array();
    uint64_t from_ns = timeline->start_ns;
    for (const struct timeline_slice *slice = timeline->slices; slice < timeline->slices + timeline->count; slice++) {
        json_array_append_new(
            intervals, json_pack("{sI sI s{sI sI sf sI}}", "end_ns", (json_int_t)(slice->end_ns - timeline->start_ns),
                                 "duration_ns", (json_int_t)(slice->end_ns - from_ns), "latency_ns", "count",
                                 (json_int_t)slice->count, "min", (json_int_t)slice->min, "mean",
                                 (double)slice->sum / (double)slice->count, "max", (json_int_t)slice->max));
        from_ns = slice->end_ns;
    }
    return intervals;
}
