/* CUnit tests that register themselves, each in the suite named after its file. */
#pragma once

#include "base/random.h"

#include <CUnit/CUnit.h>
#include <stdbool.h>
#include <stdint.h>

void check_register(const char *file, const char *name, void (*test)(void));

#define TEST(name)                                                                                                     \
    static void name(void);                                                                                            \
    __attribute__((constructor)) static void register_##name(void)                                                     \
    {                                                                                                                  \
        check_register(__FILE__, #name, name);                                                                         \
    }                                                                                                                  \
    static void name(void)

/* These show the values when they fail. */
void check_equal(uint64_t actual, uint64_t expected, const char *text, const char *file, unsigned line);
void check_contains(const char *actual, const char *part, const char *file, unsigned line);

#define CHECK(condition) CU_ASSERT(condition)
#define CHECK_EQUAL(actual, expected) check_equal((uint64_t)(actual), (uint64_t)(expected), #actual, __FILE__, __LINE__)
#define CHECK_CONTAINS(actual, part) check_contains(actual, part, __FILE__, __LINE__)

/* The path of a scratch file that holds these bytes. It is valid until the next call. */
const char *check_file(const void *bytes, size_t length);
