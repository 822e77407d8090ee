#include "publisher/latency/timeline.h"

json_t *timeline_describe(const struct timeline *timeline)
{
    json_t *intervals = json_array();
    uint64_t from_ns = timeline->start_ns;
    for (const struct timeline_slice *slice = timeline->slices; slice < timeline->slices + timeline->count; slice++) {
        json_array_append_new(
            intervals, json_pack("{sI sI s{sI sI sf sI}}", FIELD_END_NS->key,
                                 (json_int_t)(slice->end_ns - timeline->start_ns), FIELD_DURATION_NS->key,
                                 (json_int_t)(slice->end_ns - from_ns), FIELD_LATENCY_NS->key, FIELD_COUNT->key,
                                 (json_int_t)slice->count, FIELD_MIN->key, (json_int_t)slice->min, FIELD_MEAN->key,
                                 (double)slice->sum / (double)slice->count, FIELD_MAX->key, (json_int_t)slice->max));
        from_ns = slice->end_ns;
    }
    return intervals;
}
