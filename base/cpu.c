#include "base/cpu.h"

#include "base/text.h"

#include <errno.h>
#include <inttypes.h>
#include <signal.h>
#include <stdio.h>
#include <unistd.h>

cpu_set_t cpu_allowed(void)
{
    cpu_set_t set;
    CPU_ZERO(&set);
    sched_getaffinity(0, sizeof set, &set);
    return set;
}

/* The kernel drops the CPUs that it cannot give and reports success, so the answer is read back. */
bool cpu_confine(const uint64_t *cpus, size_t count, struct error *error)
{
    cpu_set_t wanted;
    CPU_ZERO(&wanted);
    for (size_t i = 0; i < count; i++)
        CPU_SET(cpus[i], &wanted);
    bool applied = count == 0 || sched_setaffinity(0, sizeof wanted, &wanted) == 0;
    cpu_set_t given = cpu_allowed();
    for (size_t i = 0; i < count; i++)
        if (!applied || !CPU_ISSET(cpus[i], &given))
            return refuse(error,
                          "--cpus: CPU %" PRIu64 " is not available to this process\n"
                          "  this host has %ld online, numbered from 0; `lscpu -e` lists them",
                          cpus[i], sysconf(_SC_NPROCESSORS_ONLN));
    return true;
}

bool cpu_check(const uint64_t *cpus, size_t count, struct error *error)
{
    cpu_set_t before = cpu_allowed();
    bool available = cpu_confine(cpus, count, error);
    sched_setaffinity(0, sizeof before, &before);
    return available;
}

pthread_t thread_start(const char *name, void *(*run)(void *), void *argument)
{
    sigset_t all, before;
    sigfillset(&all);
    pthread_sigmask(SIG_SETMASK, &all, &before);
    pthread_t thread;
    int cause = pthread_create(&thread, NULL, run, argument);
    pthread_sigmask(SIG_SETMASK, &before, NULL);
    if (cause) {
        fprintf(stderr, "ddsweep: cannot start a thread: %s\n  see `ulimit -u` and `ulimit -l`\n", strerror(cause));
        _exit(EXIT_FAILED);
    }
    pthread_setname_np(thread, name);
    return thread;
}
