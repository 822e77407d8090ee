#include "transport/fastdds/hooks.h"

#include "base/os/clock.h"
#include "base/os/cpu.h"
#include "transport/fastdds/binding.h"
#include "transport/modules/imports.h"
#include "transport/modules/shm_reaper.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <semaphore.h>
#include <stdarg.h>
#include <sys/mman.h>

#define SHM_FOLDER "/dev/shm/"

static _Thread_local struct polling *this_thread;

static bool should_poll(void)
{
    return this_thread && atomic_load_explicit(&this_thread->wanted, memory_order_relaxed);
}

static ssize_t polling_recvfrom(int socket, void *buffer, size_t size, int flags, struct sockaddr *from,
                                socklen_t *length)
{
    while (should_poll()) {
        ssize_t received = recvfrom(socket, buffer, size, flags | MSG_DONTWAIT, from, length);
        if (received >= 0 || errno != EAGAIN)
            return received;
        if (this_thread->yield)
            sched_yield();
    }
    return recvfrom(socket, buffer, size, flags, from, length);
}

/* Data sharing waits here. */
static int polling_sem_wait(sem_t *semaphore)
{
    while (should_poll()) {
        if (sem_trywait(semaphore) == 0)
            return 0;
        cpu_relax(this_thread->yield);
    }
    return sem_wait(semaphore);
}

static bool has_passed(const struct timespec *deadline)
{
    struct timespec now;
    clock_gettime(CLOCK_REALTIME, &now);
    return now.tv_sec > deadline->tv_sec || (now.tv_sec == deadline->tv_sec && now.tv_nsec >= deadline->tv_nsec);
}

/* The shared-memory transport waits here, and must wake in time to show its peers that it is alive. */
static int polling_sem_timedwait(sem_t *semaphore, const struct timespec *deadline)
{
    while (should_poll() && !has_passed(deadline)) {
        if (sem_trywait(semaphore) == 0)
            return 0;
        cpu_relax(this_thread->yield);
    }
    return sem_timedwait(semaphore, deadline);
}

static bool redirect(const char *name, any_function *replacement)
{
    return imports_redirect(fastdds_member(), name, replacement);
}

static bool polling_works;

void hooks_allow_polling(void)
{
    if (!polling_works)
        polling_works = redirect("recvfrom", (any_function *)polling_recvfrom) &&
                        redirect("sem_wait", (any_function *)polling_sem_wait) &&
                        redirect("sem_timedwait", (any_function *)polling_sem_timedwait);
}

void hooks_poll_here(struct polling *polling)
{
    if (this_thread || !polling_works)
        return;
    this_thread = polling;
    polling->seen = true; /* it is about to poll, and evidence may be read first */
    cpu_give_way(true);
}

static int noting_shm_open(const char *name, int flags, mode_t mode)
{
    if (flags & O_CREAT)
        shm_reaper_add(name);
    return shm_open(name, flags, mode);
}

static sem_t *noting_sem_open(const char *name, int flags, ...)
{
    if (!(flags & O_CREAT))
        return sem_open(name, flags);
    va_list arguments;
    va_start(arguments, flags);
    mode_t mode = va_arg(arguments, mode_t);
    unsigned value = va_arg(arguments, unsigned);
    va_end(arguments);
    char file[NAME_MAX + 1];
    TEXT_FORMAT(file, "sem.%s", name + strspn(name, "/"));
    shm_reaper_add(file);
    return sem_open(name, flags, mode, value);
}

/* Fast DDS makes its lock files with this. */
static int noting_open(const char *path, int flags, ...)
{
    va_list arguments;
    va_start(arguments, flags);
    mode_t mode = flags & O_CREAT ? va_arg(arguments, mode_t) : 0;
    va_end(arguments);
    if ((flags & O_CREAT) && strncmp(path, SHM_FOLDER, strlen(SHM_FOLDER)) == 0)
        shm_reaper_add(path + strlen(SHM_FOLDER));
    return open(path, flags, mode);
}

bool hooks_reap_files(struct error *error)
{
    static bool redirected;
    if (!shm_reaper_start(error))
        return false;
    if (!redirected) {
        redirect("shm_open", (any_function *)noting_shm_open);
        redirect("sem_open", (any_function *)noting_sem_open);
        redirect("open", (any_function *)noting_open);
        redirect("open64", (any_function *)noting_open);
    }
    redirected = true;
    return true;
}
