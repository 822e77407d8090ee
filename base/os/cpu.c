#include "base/os/cpu.h"

#include "base/text.h"

#include <errno.h>
#include <inttypes.h>
#include <signal.h>
#include <sys/mman.h>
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

bool cpu_run_real_time(int priority, struct error *error)
{
    int cause = pthread_setschedparam(pthread_self(), SCHED_FIFO, &(struct sched_param){priority});
    return !cause || refuse(error,
                            "--priority %d is not permitted: %s\n"
                            "  allow it with `USER - rtprio %d` in /etc/security/limits.conf, or with CAP_SYS_NICE\n"
                            "  (in Docker: --cap-add=SYS_NICE --ulimit rtprio=%d)",
                            priority, strerror(cause), priority, priority);
}

void cpu_give_way(bool giving)
{
    int policy;
    struct sched_param level;
    if (pthread_getschedparam(pthread_self(), &policy, &level) == 0 && policy == SCHED_FIFO)
        pthread_setschedprio(pthread_self(), level.sched_priority + (giving ? -1 : 1));
}

bool cpu_lock_memory(struct error *error)
{
    /* The limit counts address space, of which each thread reserves tens of megabytes. A trial mapping shows now
     * whether it will do, and not in the middle of a run. */
    const size_t trial_bytes = (size_t)2 << 30;
    void *trial = mlockall(MCL_CURRENT | MCL_FUTURE | MCL_ONFAULT) != 0
                      ? MAP_FAILED
                      : mmap(NULL, trial_bytes, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
    if (trial != MAP_FAILED)
        return munmap(trial, trial_bytes) == 0;
    munlockall();
    return refuse(error,
                  "--lock-memory is not permitted: the limit on locked memory (ulimit -l) is too low\n"
                  "  allow it with `USER - memlock unlimited` in /etc/security/limits.conf, or with CAP_IPC_LOCK\n"
                  "  (in Docker: --ulimit memlock=-1)");
}

pthread_t thread_start(const char *name, void *(*run)(void *), void *argument)
{
    sigset_t all, before;
    sigfillset(&all);
    pthread_sigmask(SIG_SETMASK, &all, &before);
    pthread_t thread;
    pthread_create(&thread, NULL, run, argument); /* whose failure base/os/shortage.c handles */
    pthread_sigmask(SIG_SETMASK, &before, NULL);
    pthread_setname_np(thread, name);
    return thread;
}
