/* The last defence when a resource runs out after all, as when another process takes it. Libraries abort then, on any
 * thread. Instead, what was measured is saved, and the process ends with the cause and the cure. */
#pragma once

#include <pthread.h>
#include <stddef.h>

/* From here on, a library that crashes for want of memory or descriptors ends the process that way. A stack that is too
 * small does so at once. */
void shortage_init(void);

_Noreturn void shortage_of_memory(size_t refused_bytes);

/* As pthread_create, whose failure anywhere else in the process ends it that way. */
int thread_try_start(pthread_t *thread, void *(*run)(void *), void *argument);
