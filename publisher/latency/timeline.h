/* Round trips over the course of a step, in slices with equal numbers of pings. */
#pragma once

#include "results/model/result.h"

enum { TIMELINE_SLICES = 50 };

struct timeline {
    uint64_t per_slice, start_ns;
    uint64_t slice_end; /* the first index that is past the current slice */
    size_t count;
    struct timeline_slice {
        uint64_t count, min, max, sum, end_ns;
    } slices[TIMELINE_SLICES];
};

/* On zeroed memory. A late echo goes to the slice in which it came. */
static inline void timeline_record(struct timeline *timeline, uint64_t planned, uint64_t index, uint64_t round_trip_ns,
                                   uint64_t now_ns)
{
    if (timeline->count == 0) {
        timeline->per_slice = (planned + TIMELINE_SLICES - 1) / TIMELINE_SLICES;
        timeline->start_ns = now_ns - round_trip_ns;
    }
    if (index >= timeline->slice_end && timeline->count < TIMELINE_SLICES) {
        timeline->slice_end = (index / timeline->per_slice + 1) * timeline->per_slice;
        timeline->slices[timeline->count++].min = UINT64_MAX;
    }
    struct timeline_slice *slice = &timeline->slices[timeline->count - 1];
    slice->count++;
    slice->sum += round_trip_ns;
    slice->min = round_trip_ns < slice->min ? round_trip_ns : slice->min;
    slice->max = round_trip_ns > slice->max ? round_trip_ns : slice->max;
    slice->end_ns = now_ns;
}

/* As a row's `intervals`. */
json_t *timeline_describe(const struct timeline *timeline);
