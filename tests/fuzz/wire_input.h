/* Reads a fuzzer's input as a script. Past its end, everything is 0. */
#pragma once

#include "tests/fuzz/target.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>

#define MUST(condition)                                                                                                \
    ((condition) ? (void)0 : (fprintf(stderr, "%s:%d: not %s\n", __FILE__, __LINE__, #condition), abort()))

struct script {
    const uint8_t *at;
    size_t left;
};

static inline struct script script_bytes(struct script *script, size_t most)
{
    struct script part = {script->at, MIN(most, script->left)};
    script->at += part.left;
    script->left -= part.left;
    return part;
}

static inline uint8_t script_byte(struct script *script)
{
    return script->left ? *script_bytes(script, 1).at : 0;
}

/* A length of one byte, and then so many. */
static inline struct script script_piece(struct script *script)
{
    return script_bytes(script, script_byte(script));
}

/* Three bytes give a number at or beside any power of two, which is where arithmetic fails. */
static inline uint64_t script_number(struct script *script)
{
    uint64_t number = script_byte(script);
    number <<= script_byte(script) % 64;
    return number + (uint64_t)(int8_t)script_byte(script);
}

/* An aligned copy with exactly `slack` zeros behind it, so that the sanitizer sees a read beyond. Free it. */
static inline void *script_copy(struct script bytes, size_t slack)
{
    return memcpy(calloc(1, MAX(bytes.left + slack, 1)), bytes.at, bytes.left);
}
