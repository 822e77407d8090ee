#include "transport/pattern.h"

#include "base/memory.h"
#include "base/random.h"
#include "base/text.h"
#include "transport/sample.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/param.h>
#include <zlib.h>

/* Four times the largest window of the compressors, and small enough for a CPU cache. */
enum { RANDOM_BYTES = 256 << 10, SHORTEST = 4096 };

static bool read_file(struct pattern *pattern, const char *path, struct error *error)
{
    FILE *file = fopen(path, "rbe");
    pattern->bytes = allocate_scratch(SAMPLE_MAX_SIZE);
    pattern->length = file ? fread(pattern->bytes, 1, SAMPLE_MAX_SIZE, file) : 0;
    int cause = !file || ferror(file) ? errno : 0;
    if (file)
        fclose(file);
    if (cause || pattern->length == 0)
        return refuse(error, "--payload: cannot use %s: %s\n  give zeros, random, or a file that has some bytes", path,
                      cause ? strerror(cause) : "it is empty");
    pattern->id = (uint32_t)crc32(0, pattern->bytes, (uInt)pattern->length) | 2;
    for (; pattern->length < SHORTEST; pattern->length *= 2) /* which spares the sender many small copies */
        memcpy(pattern->bytes + pattern->length, pattern->bytes, pattern->length);
    return true;
}

bool pattern_load(struct pattern *pattern, const char *name, struct error *error)
{
    *pattern = (struct pattern){PATTERN_ZEROS};
    if (!text_is(name, "random"))
        return text_is(name, "zeros") || read_file(pattern, name, error);
    *pattern = (struct pattern){PATTERN_RANDOM, allocate(RANDOM_BYTES), RANDOM_BYTES};
    for (uint64_t at = 0, seed = 0; at < RANDOM_BYTES; at += sizeof seed)
        memcpy(pattern->bytes + at, &(uint64_t){random_next(&seed)}, sizeof seed);
    return true;
}

void pattern_free(struct pattern *pattern)
{
    free(pattern->bytes);
    *pattern = (struct pattern){PATTERN_ZEROS};
}

void pattern_write(const struct pattern *pattern, uint8_t *payload, size_t length, uint64_t index)
{
    for (size_t at = index * length % pattern->length, part; length > 0; at = 0, length -= part) {
        part = MIN(length, pattern->length - at);
        payload = mempcpy(payload, pattern->bytes + at, part);
    }
}
