/* Makes a Fast DDS program poll for a while where its receive threads would sleep, which saves their wake-up.
 *
 *     cc -O2 -shared -fPIC -o poll.so poll.c && LD_PRELOAD=$PWD/poll.so your-program
 *
 * Each thread that gets a message at least every 2 ms then keeps a core busy. */
#ifndef _GNU_SOURCE
#define _GNU_SOURCE
#endif
#include <dlfcn.h>
#include <errno.h>
#include <semaphore.h>
#include <stdbool.h>
#include <stdint.h>
#include <sys/socket.h>
#include <time.h>

enum { POLL_NS = 2000000 };

static __typeof__(recvfrom) *next_recvfrom;
static __typeof__(sem_wait) *next_sem_wait;
static __typeof__(sem_timedwait) *next_sem_timedwait;

__attribute__((constructor)) static void find_next(void)
{
    *(void **)&next_recvfrom = dlsym(RTLD_NEXT, "recvfrom");
    *(void **)&next_sem_wait = dlsym(RTLD_NEXT, "sem_wait");
    *(void **)&next_sem_timedwait = dlsym(RTLD_NEXT, "sem_timedwait");
}

static int64_t now_ns(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return now.tv_sec * 1000000000 + now.tv_nsec;
}

/* UDP */
ssize_t recvfrom(int socket, void *buffer, size_t size, int flags, __SOCKADDR_ARG from, socklen_t *length)
{
    for (int64_t end_ns = now_ns() + POLL_NS; !(flags & MSG_DONTWAIT) && now_ns() < end_ns;) {
        ssize_t received = next_recvfrom(socket, buffer, size, flags | MSG_DONTWAIT, from, length);
        if (received >= 0 || errno != EAGAIN)
            return received;
    }
    return next_recvfrom(socket, buffer, size, flags, from, length);
}

static bool poll_semaphore(sem_t *semaphore)
{
    for (int64_t end_ns = now_ns() + POLL_NS; now_ns() < end_ns;)
        if (sem_trywait(semaphore) == 0)
            return true;
    return false;
}

/* Data sharing */
int sem_wait(sem_t *semaphore)
{
    return poll_semaphore(semaphore) ? 0 : next_sem_wait(semaphore);
}

/* The shared-memory transport */
int sem_timedwait(sem_t *semaphore, const struct timespec *deadline)
{
    return poll_semaphore(semaphore) ? 0 : next_sem_timedwait(semaphore, deadline);
}
