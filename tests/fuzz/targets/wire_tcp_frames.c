/* Any bytes on a raw TCP connection. How the reads cut them must not change what is delivered. */
#include "tests/fuzz/wire_input.h"
#include "transport/raw/tcp_stream.h"

#include <zlib.h>

enum { MAX_SIZE = 100 };

static void on_sample(void *context, const struct sample *sample, size_t size)
{
    uLong *sum = context;
    MUST(size >= SAMPLE_MIN_SIZE && size <= MAX_SIZE && (uintptr_t)sample % 8 == 0);
    *sum = crc32(*sum + size, (const Bytef *)sample, (uInt)size);
}

static uLong read_all(struct script stream, size_t each)
{
    static struct frame_reader reader;
    uLong sum = 0;
    struct link_spec spec = {.config.max_size = MAX_SIZE, .handler = on_sample, .context = &sum};
    if (!reader.buffer)
        reader = frame_reader_make(MAX_SIZE);
    for (reader.filled = 0; stream.left;) {
        struct script part = script_bytes(&stream, MIN(each, reader.capacity - reader.filled));
        memcpy(reader.buffer + reader.filled, part.at, part.left);
        reader.filled += part.left;
        if (!frame_reader_deliver(&reader, &(struct link){.spec = &spec}))
            return ~sum;
        MUST(reader.filled < frame_length(MAX_SIZE));
    }
    return sum;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    struct script script = {data, size};
    size_t each = 1U + script_byte(&script);
    MUST(read_all(script, each) == read_all(script, SIZE_MAX));
    return 0;
}
