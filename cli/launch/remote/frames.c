#include "cli/launch/remote/frames.h"

#include "base/os/clock.h"
#include "base/text.h"

#include <dirent.h>
#include <errno.h>
#include <limits.h>
#include <poll.h>
#include <stdio.h>
#include <sys/param.h>
#include <unistd.h>

static bool transfer(const struct wire *wire, bool sending, char *bytes, size_t length)
{
    for (uint64_t deadline_ns = clock_now_ns() + wire->timeout_ns; length > 0;) {
        struct pollfd end = {sending ? wire->out : wire->in, sending ? POLLOUT : POLLIN};
        if (poll(&end, 1, 100) <= 0) {
            if (clock_now_ns() >= deadline_ns)
                return false;
            continue;
        }
        /* A pipe that has room takes this much without blocking. */
        ssize_t moved = sending ? write(end.fd, bytes, MIN(length, PIPE_BUF)) : read(end.fd, bytes, length);
        if (moved == 0 || (moved < 0 && errno != EINTR && errno != EAGAIN))
            return false;
        bytes += MAX(moved, 0);
        length -= (size_t)MAX(moved, 0);
    }
    return true;
}

bool wire_read(struct wire *wire, void *bytes, size_t length)
{
    bool heard = transfer(wire, false, bytes, length);
    if (heard)
        wire->heard_ns = clock_now_ns();
    return heard;
}

bool wire_send(struct wire *wire, enum frame_kind kind, const void *bytes, size_t length)
{
    uint8_t head[] = {(uint8_t)kind, (uint8_t)(length >> 8), (uint8_t)length};
    wire->sent_ns = clock_now_ns();
    return length <= FRAME_BYTES && transfer(wire, true, (char *)head, sizeof head) &&
           transfer(wire, true, (char *)bytes, length);
}

bool wire_receive(struct wire *wire, struct frame *frame)
{
    uint8_t head[3] = {0};
    if (!wire_read(wire, head, sizeof head))
        return false;
    frame->length = (size_t)head[1] << 8 | head[2];
    if (frame->length > FRAME_BYTES)
        return false;
    frame->kind = (char)head[0];
    frame->bytes[frame->length] = '\0';
    return wire_read(wire, frame->bytes, frame->length);
}

bool wire_keep_alive(struct wire *wire)
{
    uint64_t now = clock_now_ns();
    return now < wire->heard_ns + wire->timeout_ns &&
           (now < wire->sent_ns + wire->timeout_ns / 4 || wire_send(wire, FRAME_BEAT, "", 0));
}

bool wire_send_file(struct wire *wire, const char *path, const char *name)
{
    FILE *file = fopen(path, "rbe");
    char block[FRAME_BYTES];
    TEXT_FORMAT(block, "%.*s", PATH_MAX, name);
    size_t start = strlen(block) + 1;
    bool sent = true;
    while (file && sent && !feof(file) && !ferror(file))
        sent = wire_send(wire, FRAME_FILE, block, start + fread(block + start, 1, sizeof block - start, file));
    if (file)
        fclose(file);
    wire->heard_ns = clock_now_ns(); /* nothing was read meanwhile, so that was no silence */
    return sent;
}

bool wire_send_folder(struct wire *wire, const char *path, const char *name)
{
    DIR *listing = opendir(path);
    if (!listing)
        return true;
    bool sent = true;
    for (const struct dirent *entry = readdir(listing); entry && sent; entry = readdir(listing)) {
        char from[PATH_MAX], to[PATH_MAX];
        TEXT_FORMAT(from, "%s/%s", path, entry->d_name);
        TEXT_FORMAT(to, "%s/%s", name, entry->d_name);
        sent = entry->d_type == DT_DIR || wire_send_file(wire, from, to);
    }
    closedir(listing);
    return sent;
}
