/* Redirects one shared library's calls to the C library, by rewriting its table of imported addresses. Unlike a
 * definition in the program, this costs the other libraries nothing, and a run without the module nothing at all. */
#pragma once

#include <stdbool.h>

typedef void any_function(void);

/* From now on, the library that defines `member` calls `replacement` for the function `name`. The replacement can call
 * the real one as usual, so preloads keep working. False if the library does not import it, or cannot be changed. */
bool imports_redirect(any_function *member, const char *name, any_function *replacement);
