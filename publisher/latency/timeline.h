/* Round trips over the course of a step, in slices with equal numbers of pings or, in a timed loop, of equal length. */
#pragma once

#include "results/model/result.h"

enum { TIMELINE_SLICES = 50 };

struct timeline {
    bool by_time; /* a ping's position is the time of its echo since the start, and not its index */
    uint64_t per_slice, start_ns;
    uint64_t slice_end; /* the first position that is past the current slice */
    size_t count;
    struct timeline_slice {
        uint64_t count, min, max, sum, end_ns;
        uint64_t first_index, met; /* its pings run up to the next slice's first; `met` of them met the deadline */
    } slices[TIMELINE_SLICES];
};

/* On zeroed memory. A duration of 0 leaves the end to the number of pings. */
void timeline_start(struct timeline *timeline, uint64_t pings, uint64_t duration_ns);

/* A late echo goes to the slice in which it came. */
static inline void timeline_record(struct timeline *timeline, uint64_t index, uint64_t round_trip_ns, uint64_t now_ns)
{
    if (timeline->count == 0)
        timeline->start_ns = now_ns - round_trip_ns;
    uint64_t position = timeline->by_time ? now_ns - timeline->start_ns : index;
    if (position >= timeline->slice_end && timeline->count < TIMELINE_SLICES) {
        uint64_t least_index = timeline->count ? timeline->slices[timeline->count - 1].first_index : 0;
        timeline->slice_end = (position / timeline->per_slice + 1) * timeline->per_slice;
        timeline->slices[timeline->count].first_index = timeline->count && index > least_index ? index : least_index;
        timeline->slices[timeline->count++].min = UINT64_MAX;
    }
    struct timeline_slice *slice = &timeline->slices[timeline->count - 1];
    slice->count++;
    slice->sum += round_trip_ns;
    slice->min = round_trip_ns < slice->min ? round_trip_ns : slice->min;
    slice->max = round_trip_ns > slice->max ? round_trip_ns : slice->max;
    slice->end_ns = now_ns;
}

/* After timeline_record, for a ping that met its deadline. */
static inline void timeline_record_met(struct timeline *timeline, uint64_t index)
{
    struct timeline_slice *slice = &timeline->slices[timeline->count - 1];
    while (index < slice->first_index)
        slice--;
    slice->met++;
}

/* As a row's `intervals`. */
json_t *timeline_describe(const struct timeline *timeline);

/* Gives each of those its `missed`, out of `sent` pings in all. */
void timeline_put_misses(const struct timeline *timeline, uint64_t sent, json_t *intervals);
