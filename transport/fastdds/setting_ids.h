/* The settings of Fast DDS that ddsweep may choose. Each is a number; durations are nanoseconds. */
#pragma once

enum { SETTING_UNSET = -1 }; /* the user's profile or Fast DDS's default stands */

enum setting_id {
    SETTING_LEASE,
    SETTING_MESSAGE_BYTES,
    SETTING_SEND_BUFFER,
    SETTING_RECEIVE_BUFFER,
    SETTING_TTL,
    SETTING_SEGMENT_BYTES,
    SETTING_QUEUE_CAPACITY,

    SETTING_HEARTBEAT_PERIOD,
    SETTING_NACK_RESPONSE_DELAY,
    SETTING_HEARTBEAT_RESPONSE_DELAY,
    SETTING_ASYNCHRONOUS,
    SETTING_ANNOUNCEMENT_PERIOD,

    /* The reader's limits follow the writer's, in the same order. */
    SETTING_WRITER_MAX_SAMPLES,
    SETTING_WRITER_MAX_INSTANCES,
    SETTING_WRITER_MAX_PER_INSTANCE,
    SETTING_READER_MAX_SAMPLES,
    SETTING_READER_MAX_INSTANCES,
    SETTING_READER_MAX_PER_INSTANCE,
    SETTING_COUNT
};
