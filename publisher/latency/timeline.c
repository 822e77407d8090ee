#include "publisher/latency/timeline.h"

#include <sys/param.h>

void timeline_start(struct timeline *timeline, uint64_t pings, uint64_t duration_ns)
{
    timeline->by_time = duration_ns > 0;
    timeline->per_slice = ((duration_ns ? duration_ns : pings) + TIMELINE_SLICES - 1) / TIMELINE_SLICES;
}

void timeline_put_misses(const struct timeline *timeline, uint64_t sent, json_t *intervals)
{
    for (size_t i = 0; i < timeline->count; i++) {
        const struct timeline_slice *slice = &timeline->slices[i];
        uint64_t end = i + 1 < timeline->count ? slice[1].first_index : sent;
        put_count(json_array_get(intervals, i), FIELD_MISSED, end - MIN(end, slice->first_index + slice->met));
    }
}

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
