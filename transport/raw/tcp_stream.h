/* Samples on TCP connections: framing, and sends that never wait. */
#pragma once

#include "transport/transport.h"

#include <pthread.h>
#include <stdatomic.h>

/* A frame is the sample's size in 8 little-endian bytes, then the sample, padded so that the next stays aligned. */
enum { FRAME_HEADER = 8 };

size_t frame_length(size_t sample_size);

/* Sends one frame at a time to every connection. A thread of its own finishes what the kernel did not take at once. */
struct frame_writer {
    int sockets[MAX_SUBSCRIBERS]; /* -1 once the peer has gone */
    size_t written[MAX_SUBSCRIBERS], count;
    uint8_t *frame;
    size_t length;
    atomic_bool busy, stopping;
    int wakeup;
    pthread_t finisher;
};

void frame_writer_start(struct frame_writer *writer, size_t max_size);
void frame_writer_stop(struct frame_writer *writer);

/* The buffer for the next sample, or NULL while the last is still going out. */
struct sample *frame_writer_claim(struct frame_writer *writer);
void frame_writer_commit(struct frame_writer *writer, size_t size);

struct frame_reader {
    uint8_t *buffer;
    size_t capacity, filled;
};

struct frame_reader frame_reader_make(size_t max_size);

/* Delivers the whole frames in the buffer, and keeps the rest. False if the stream is not ours. */
bool frame_reader_deliver(struct frame_reader *reader, const struct link *link);
