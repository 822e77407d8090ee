#include "base/error.h"

#include "base/text.h"

#include <stdarg.h>
#include <stdio.h>

void error_set(struct error *error, int exit_code, const char *format, ...)
{
    if (error_is_set(error))
        return;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(error->text, sizeof error->text, format, arguments);
    va_end(arguments);
    error->exit_code = exit_code;
}

void error_hint(struct error *error, const char *format, ...)
{
    char line[sizeof error->text];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(line, sizeof line, format, arguments);
    va_end(arguments);
    TEXT_APPEND(error->text, "\n  %s", line);
}

void error_prefix(struct error *error, const char *format, ...)
{
    char whole[sizeof error->text];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(whole, sizeof whole, format, arguments);
    va_end(arguments);
    TEXT_APPEND(whole, ": %s", error->text);
    TEXT_COPY(error->text, whole);
}
