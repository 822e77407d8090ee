#include "transport/raw/tcp_stream.h"

#include "base/memory.h"
#include "base/os/cpu.h"
#include "transport/raw/socket.h"
#include "transport/receiver.h"

#include <endian.h>
#include <errno.h>
#include <poll.h>
#include <sys/eventfd.h>
#include <unistd.h>

size_t frame_length(size_t sample_size)
{
    return FRAME_HEADER + round_up(sample_size, 8);
}

/* True if every connection has the whole frame. */
static bool push(struct frame_writer *writer)
{
    bool complete = true;
    for (size_t i = 0; i < writer->count; i++) {
        if (writer->sockets[i] < 0 || writer->written[i] == writer->length)
            continue;
        ssize_t sent = send(writer->sockets[i], writer->frame + writer->written[i], writer->length - writer->written[i],
                            MSG_DONTWAIT | MSG_NOSIGNAL);
        if (sent >= 0) {
            writer->written[i] += (size_t)sent;
        } else if (errno != EAGAIN && errno != EINTR) {
            raw_note_failure("send", writer->sockets[i]);
            writer->sockets[i] = -1; /* the control channel will say who has gone */
        }
        complete &= writer->sockets[i] < 0 || writer->written[i] == writer->length;
    }
    return complete;
}

static void *finish_frames(void *argument)
{
    struct frame_writer *writer = argument;
    while (!writer->stopping) {
        struct pollfd waits[MAX_SUBSCRIBERS + 1] = {{.fd = writer->wakeup, .events = POLLIN}};
        nfds_t count = 1;
        bool busy = writer->busy;
        for (size_t i = 0; busy && i < writer->count; i++)
            if (writer->sockets[i] >= 0 && writer->written[i] < writer->length)
                waits[count++] = (struct pollfd){.fd = writer->sockets[i], .events = POLLOUT};
        eventfd_t wakeups;
        if (poll(waits, count, -1) > 0 && waits[0].revents)
            eventfd_read(writer->wakeup, &wakeups);
        if (busy && push(writer))
            writer->busy = false;
    }
    return NULL;
}

void frame_writer_start(struct frame_writer *writer, size_t max_size)
{
    writer->frame = allocate(frame_length(max_size));
    writer->wakeup = eventfd(0, EFD_CLOEXEC);
    writer->finisher = thread_start("tcp-send", finish_frames, writer);
}

void frame_writer_stop(struct frame_writer *writer)
{
    writer->stopping = true;
    eventfd_write(writer->wakeup, 1);
    pthread_join(writer->finisher, NULL);
    close(writer->wakeup);
    free(writer->frame);
}

struct sample *frame_writer_claim(struct frame_writer *writer)
{
    return writer->busy ? NULL : (struct sample *)(writer->frame + FRAME_HEADER);
}

void frame_writer_commit(struct frame_writer *writer, size_t size)
{
    *(uint64_t *)writer->frame = htole64(size);
    writer->length = frame_length(size);
    memset(writer->written, 0, writer->count * sizeof *writer->written);
    if (push(writer))
        return;
    writer->busy = true; /* hands the frame and the offsets to the finisher */
    eventfd_write(writer->wakeup, 1);
}

struct frame_reader frame_reader_make(size_t max_size)
{
    size_t capacity = frame_length(max_size) + (256 << 10);
    return (struct frame_reader){.buffer = allocate(capacity), .capacity = capacity};
}

bool frame_reader_deliver(struct frame_reader *reader, const struct link *link)
{
    size_t at = 0;
    while (reader->filled - at >= FRAME_HEADER) {
        uint64_t size = le64toh(*(const uint64_t *)(reader->buffer + at));
        if (size < SAMPLE_MIN_SIZE || size > link->spec->config.max_size)
            return false;
        if (reader->filled - at < frame_length(size))
            break;
        link_deliver(link, reader->buffer + at + FRAME_HEADER, size);
        at += frame_length(size);
    }
    reader->filled -= at;
    if (at > 0)
        memmove(reader->buffer, reader->buffer + at, reader->filled);
    return true;
}
