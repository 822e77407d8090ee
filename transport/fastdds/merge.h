/* One link's settings for Fast DDS: the preset, under the user's profiles, under the options. */
#pragma once

#include "transport/fastdds/profiles.h"
#include "transport/fastdds/setting_ids.h"
#include "transport/transport.h"

struct merged {
    const struct link_spec *spec;
    const struct profiles *profiles;
    int64_t values[SETTING_COUNT]; /* what goes over the user's profiles */
    json_t *settings, *not_applied;
};

/* The spec has passed the transport's check. */
void merged_make(struct merged *merged, const struct link_spec *spec);
void merged_free(struct merged *merged);

/* A result's `middleware`. */
json_t *merged_describe(const struct link_spec *spec);

/* The value in force, if ddsweep or the user's profile has chosen a plain number; otherwise `standard`. */
int64_t merged_number(const struct merged *merged, enum setting_id id, int64_t standard);

bool merged_is_asynchronous(const struct merged *merged);

/* For tuned.c. It leaves a setting that the user's profile has. */
void merged_suggest(struct merged *merged, enum setting_id id, uint64_t value);

static inline bool spec_shares_memory(const struct link_spec *spec)
{
    return text_is(spec->config.transport, "shmem");
}

/* Fast DDS's own. */
enum {
    DEFAULT_MESSAGE_BYTES = 65500,
    DEFAULT_SEGMENT_BYTES = 512 << 10,
    DEFAULT_MAX_SAMPLES = 5000,
    DEFAULT_MAX_INSTANCES = 10,
    DEFAULT_MAX_PER_INSTANCE = 400,
};

/* More than Fast DDS adds to a sample, or keeps free, in one message. */
enum { MESSAGE_OVERHEAD = 1024 };
