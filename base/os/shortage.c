#include "base/os/shortage.h"

#include "base/number.h"
#include "base/os/resources.h"
#include "base/os/wake.h"
#include "base/os/watchdog.h"

#include <dlfcn.h>
#include <errno.h>
#include <unistd.h>

typedef int thread_creator(pthread_t *, const pthread_attr_t *, void *(*)(void *), void *);

/* A signal handler can reach nothing else. */
static struct sigaction earlier_actions[NSIG];

void shortage_of_memory(size_t refused_bytes)
{
    struct error error = {0};
    fail(&error, "out of memory: %s were refused", size_label(refused_bytes).text);
    resources_hint_memory(&error);
    watchdog_abort(&error);
}

/* errno still holds what the thread was refused just before. Any other crash takes its usual course. */
static void on_crash(int number, siginfo_t *info, void *unused)
{
    (void)unused;
    int cause = errno;
    bool is_own = info->si_code > 0 || info->si_pid == getpid();
    if (is_own && (cause == ENOMEM || cause == EMFILE || cause == ENFILE)) {
        struct error error = {0};
        fail(&error, "a library could not go on: %s", strerrordesc_np(cause));
        (cause == ENOMEM ? resources_hint_memory : resources_hint_descriptors)(&error);
        watchdog_abort(&error);
    }
    sigaction(number, &earlier_actions[number], NULL);
    if (info->si_code <= 0) /* a fault comes again by itself */
        raise(number);
}

void shortage_init(void)
{
    struct error error = {0};
    if (!resources_prepare_process(&error))
        watchdog_abort(&error);
    struct sigaction action = {.sa_sigaction = on_crash, .sa_flags = SA_SIGINFO | SA_ONSTACK};
    sigaction(SIGABRT, &action, &earlier_actions[SIGABRT]);
    sigaction(SIGSEGV, &action, &earlier_actions[SIGSEGV]);
    signal(SIGXFSZ, SIG_IGN); /* so that a write beyond `ulimit -f` fails, as one to a full disk does */
}

/* Clang links a sanitizer's own definition into the program, where RTLD_NEXT would pass over it. */
extern thread_creator sanitizers_pthread_create __asm__("__interceptor_pthread_create") __attribute__((weak));

static thread_creator *next_pthread_create(void)
{
    if (sanitizers_pthread_create)
        return sanitizers_pthread_create;
    thread_creator *next;
    *(void **)&next = dlsym(RTLD_NEXT, "pthread_create");
    return next;
}

int thread_try_start(pthread_t *thread, void *(*run)(void *), void *argument)
{
    return next_pthread_create()(thread, NULL, run, argument);
}

/* Interposes the C library's function, because Cyclone and iceoryx abort if that fails. */
int pthread_create(pthread_t *thread, const pthread_attr_t *attributes, void *(*run)(void *), void *argument)
{
    int cause = next_pthread_create()(thread, attributes, run, argument);
    if (cause == 0)
        return 0;
    struct error error = {0};
    fail(&error, "cannot start a thread: %s", strerror(cause));
    if (cause == EAGAIN)
        resources_hint_threads(&error);
    else
        error_hint(&error, "check the scheduling and the stack sizes that any --cyclone-config gives its threads");
    watchdog_abort(&error);
}
