/* Any bytes on an ssh session. The frames that are read from them must be written as the same bytes. Nothing here acts
 * on a frame. */
#include "base/os/clock.h"
#include "cli/launch/remote/frames.h"
#include "tests/fuzz/wire_input.h"

#include <sys/mman.h>
#include <unistd.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static struct frame frame;
    struct wire wire = {memfd_create("in", 0), memfd_create("out", 0), 10 * SECOND};
    MUST(pwrite(wire.in, data, size, 0) == (ssize_t)size);
    size_t taken = 0;
    for (; wire_receive(&wire, &frame); taken += 3 + frame.length) {
        MUST(frame.length <= FRAME_BYTES && frame.bytes[frame.length] == '\0');
        MUST(wire_send(&wire, (enum frame_kind)frame.kind, frame.bytes, frame.length));
    }
    uint8_t *written = malloc(size + 1);
    MUST(pread(wire.out, written, size + 1, 0) == (ssize_t)taken && memcmp(written, data, taken) == 0);
    free(written);
    close(wire.in);
    close(wire.out);
    return 0;
}
