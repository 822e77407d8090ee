/* What a role counts and times, over each of the spans that it reports on. */
#pragma once

#include "market/node/engine.h"
#include "market/wire/codec.h"
#include "results/export/sample_file.h"
#include "results/model/result.h"
#include "results/stats/histogram.h"

#include <stdatomic.h>

/* A consumer sends the requests and posts, and receives the rest; a provider or a hub does the opposite. */
enum count {
    COUNT_REQUESTS,
    COUNT_IMAGES,
    COUNT_UPDATES,
    COUNT_LOST,
    COUNT_POSTS,
    COUNT_POSTED,
    COUNT_GENERICS_SENT,
    COUNT_GENERICS_TIMED,
    COUNT_GENERICS_RECEIVED,
    COUNT_FIELDS,
    COUNT_IMAGE_BYTES,
    COUNT_UPDATE_BYTES,
    COUNT_OTHER_CLOCK, /* timestamps from another clock, which cannot be timed */
    COUNTS
};

/* Each is timed from when the message was due, except DELAY_UPDATE_SERVICE: that is from the start of its encoding. */
enum delay { DELAY_UPDATE, DELAY_UPDATE_SERVICE, DELAY_POST, DELAY_GENERIC, DELAYS };

/* Too large for a stack. */
struct figures {
    uint64_t counts[COUNTS];
    struct histogram delays[DELAYS];
};

void figures_add(struct figures *total, const struct figures *part);
void figures_clear(struct figures *figures);

/* To and from the JSON in which figures travel between processes. */
json_t *figures_export(const struct figures *figures, uint64_t duration_ns);
void figures_import(struct figures *total, const json_t *exported);

/* As in a result. An interval has no encoded histograms. */
void figures_describe(json_t *object, const struct figures *figures, bool with_histograms);

/* A meter with an engine is updated in that engine's turns. All other use lies between meter_enter and meter_leave. */
struct meter {
    struct engine *engine;
    pthread_mutex_t lock;
    struct figures *live; /* all that the hot path touches */
    struct figures *interval, *phase, *overall;
    atomic_uint_fast64_t aside[COUNTS]; /* what another thread has counted */
    struct sample_file *log;            /* or NULL */
    uint32_t clock;
};

void meter_open(struct meter *meter, struct engine *engine, struct sample_file *log);
void meter_enter(struct meter *meter);
void meter_leave(struct meter *meter);
void meter_close(struct meter *meter);

/* Adds `live` to `interval`, `phase` and `overall`, and clears it. */
void meter_fold(struct meter *meter);

/* Times a message that has just been decoded, and that has FLAG_TIMED. False if it lacks its stamp. */
bool meter_time(struct meter *meter, const struct message *message, const struct content *content);

static inline void meter_count(struct meter *meter, enum count count, uint64_t amount)
{
    meter->live->counts[count] += amount;
}

static inline int16_t stamp_id(enum message_kind kind)
{
    if (kind == KIND_UPDATE)
        return STAMP_UPDATE;
    return (int16_t)(kind == KIND_GENERIC ? STAMP_GENERIC : STAMP_POST);
}
