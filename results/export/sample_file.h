/* A CSV file of raw samples, fed through a fixed buffer that another thread drains. */
#pragma once

#include "base/error.h"

#include <stdint.h>

struct sample_file;

enum sample_layout {
    SAMPLES_ROUND_TRIPS, /* size, sequence number and round trip */
    SAMPLES_ETA,         /* send time, receive time and latency, in the ETA PerfTools' columns */
};

struct sample_file *sample_file_open(const char *path, enum sample_layout layout, struct error *error);

/* One thread at a time. It drops nothing: if the buffer is full, it waits, and the wait is counted.
 * `kind` is a literal, for ETA's first column. */
void sample_file_add_kind(struct sample_file *file, const char *kind, uint64_t first, uint64_t second,
                          uint64_t duration_ns);

static inline void sample_file_add(struct sample_file *file, uint64_t first, uint64_t second, uint64_t duration_ns)
{
    sample_file_add_kind(file, "Msg", first, second, duration_ns);
}

/* Writes out the buffer. Between steps, this keeps the draining thread asleep through any step that fits in it. */
void sample_file_flush(struct sample_file *file);

uint64_t sample_file_waits(const struct sample_file *file);

/* Puts the file in place. With no sample added and `keep_empty` false, an older file stays. */
bool sample_file_close(struct sample_file *file, bool keep_empty, struct error *error);
