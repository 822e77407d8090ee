/* The fuzzer's bytes as a parser wants them: as a string, or as a file. */
#pragma once

#include "base/memory.h"
#include "base/text.h"
#include "tests/fuzz/target.h"

#include <stdio.h>
#include <sys/mman.h>
#include <unistd.h>

#define REQUIRE(condition) ((condition) ? (void)0 : (fprintf(stderr, "not so: %s\n", #condition), abort()))

/* The caller frees it. */
static inline char *given_text(const uint8_t *data, size_t size)
{
    return memcpy(allocate_scratch(size + 1), data, size);
}

/* A file that is only in memory. */
struct given_file {
    int descriptor;
    char path[32];
};

static inline struct given_file given_file(const uint8_t *data, size_t size)
{
    struct given_file file = {memfd_create("given", MFD_CLOEXEC)};
    REQUIRE(write(file.descriptor, data, size) == (ssize_t)size);
    TEXT_FORMAT(file.path, "/proc/self/fd/%d", file.descriptor);
    return file;
}

/* A reader says why exactly when it gives up. */
static inline bool judged(bool accepted, const struct error *error)
{
    REQUIRE(accepted != error_is_set(error) && (accepted || error->text[0]));
    return accepted;
}
