/* The one error convention: a function that can fail returns false or NULL and fills a struct error. */
#pragma once

#include <stdbool.h>

enum exit_code { EXIT_OK = 0, EXIT_FAILED = 1, EXIT_USAGE = 2, EXIT_THRESHOLD = 3, EXIT_SIGNAL_BASE = 128 };

/* The first line of `text` is the cause; indented lines after it give the detail and the cure. */
struct error {
    int exit_code;
    char text[1024];
};

#define PRINTF_LIKE(format_at) __attribute__((format(printf, format_at, (format_at) + 1)))

/* Keeps the first error only: later ones are usually its consequences. */
PRINTF_LIKE(3) void error_set(struct error *error, int exit_code, const char *format, ...);

/* Adds an indented line. */
PRINTF_LIKE(2) void error_hint(struct error *error, const char *format, ...);

/* Puts context in front, as "context: cause". */
PRINTF_LIKE(2) void error_prefix(struct error *error, const char *format, ...);

static inline bool error_is_set(const struct error *error)
{
    return error->exit_code != EXIT_OK;
}

/* A function, so that a statement may ignore it, and inline, so that analysers see its value. */
static inline bool error_false(void)
{
    return false;
}

/* `return fail(...)` ends a run that went wrong; `return refuse(...)` rejects the user's input. */
#define fail(error, ...) (error_set(error, EXIT_FAILED, __VA_ARGS__), error_false())
#define refuse(error, ...) (error_set(error, EXIT_USAGE, __VA_ARGS__), error_false())
