/* Preloaded, it kills the process at the worst moment: while it holds DIE_WITH_LOCKS mutexes that other processes
 * share. It waits until the current folder has a file named `die`. */
#include <dlfcn.h>
#include <pthread.h>
#include <signal.h>
#include <stdbool.h>
#include <stdlib.h>
#include <unistd.h>

typedef int mutex_call(pthread_mutex_t *);

static _Thread_local long held;

static bool is_shared(const pthread_mutex_t *mutex)
{
    enum { GLIBC_PROCESS_SHARED = 128 };
    return mutex->__data.__kind & GLIBC_PROCESS_SHARED;
}

int pthread_mutex_lock(pthread_mutex_t *mutex)
{
    static mutex_call *_Atomic next;
    if (!next)
        next = (mutex_call *)dlsym(RTLD_NEXT, "pthread_mutex_lock");
    int result = next(mutex);
    const char *fatal = is_shared(mutex) ? getenv("DIE_WITH_LOCKS") : NULL;
    if (fatal && ++held == strtol(fatal, NULL, 10) && access("die", F_OK) == 0)
        raise(SIGKILL);
    return result;
}

int pthread_mutex_unlock(pthread_mutex_t *mutex)
{
    static mutex_call *_Atomic next;
    if (!next)
        next = (mutex_call *)dlsym(RTLD_NEXT, "pthread_mutex_unlock");
    held -= is_shared(mutex);
    return next(mutex);
}
