/* A preload that pauses a thread before it takes a mutex, as a busy host may. That widens the races in a library.
 *   SLOW_LOCKS_MAX_US   the longest pause
 *   SLOW_LOCKS_ONE_IN   one lock in this many is delayed; by default, every one
 *   SLOW_LOCKS_ONCE     a file: nothing is delayed until it exists */
#include <dlfcn.h>
#include <pthread.h>
#include <stdbool.h>
#include <stdlib.h>
#include <time.h>
#include <unistd.h>

static long max_us, one_in;
static const char *trigger;

static long setting(const char *name, long otherwise)
{
    const char *text = getenv(name);
    return text ? strtol(text, NULL, 10) : otherwise;
}

__attribute__((constructor)) static void begin(void)
{
    trigger = getenv("SLOW_LOCKS_ONCE");
    one_in = setting("SLOW_LOCKS_ONE_IN", 1);
    max_us = setting("SLOW_LOCKS_MAX_US", 0);
}

static long random_below(long bound)
{
    static _Thread_local unsigned seed;
    if (seed == 0)
        seed = (unsigned)gettid() ^ (unsigned)clock();
    return rand_r(&seed) % bound;
}

static bool is_delayed(void)
{
    return max_us > 0 && random_below(one_in) == 0 && (!trigger || access(trigger, F_OK) == 0);
}

int pthread_mutex_lock(pthread_mutex_t *mutex)
{
    static void *_Atomic next;
    if (!next)
        next = dlsym(RTLD_NEXT, "pthread_mutex_lock");
    if (is_delayed())
        usleep((useconds_t)random_below(max_us));
    int (*lock)(pthread_mutex_t *);
    *(void **)&lock = next;
    return lock(mutex);
}
