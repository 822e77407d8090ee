/* The four calls in which Cyclone and iceoryx sleep, each as a loop that polls first. ddsweep and libddsweep-spin.so
 * share them, and differ only in when they poll. */
#pragma once

#include "base/os/cpu.h"

#include <dlfcn.h>
#include <errno.h>
#include <semaphore.h>
#include <sys/epoll.h>
#include <sys/select.h>
#include <sys/socket.h>

/* The next definitions, which are the C library's or a kernel-bypass preload's. */
struct blocking_calls {
    ssize_t (*recvmsg)(int, struct msghdr *, int);
    int (*select)(int, fd_set *, fd_set *, fd_set *, struct timeval *);
    int (*epoll_wait)(int, struct epoll_event *, int, int);
    int (*sem_wait)(sem_t *);
};

static inline void blocking_calls_find(struct blocking_calls *next)
{
    *(void **)&next->recvmsg = dlsym(RTLD_NEXT, "recvmsg");
    *(void **)&next->select = dlsym(RTLD_NEXT, "select");
    *(void **)&next->epoll_wait = dlsym(RTLD_NEXT, "epoll_wait");
    *(void **)&next->sem_wait = dlsym(RTLD_NEXT, "sem_wait");
}

/* Asked before each try, with the number of tries so far. Once it says no, the call blocks. */
typedef bool keeps_polling(uint64_t tries);

static inline ssize_t polling_recvmsg(const struct blocking_calls *next, keeps_polling *keeps, int socket,
                                      struct msghdr *message, int flags)
{
    for (uint64_t tries = 0; keeps(tries); tries++) {
        ssize_t received = next->recvmsg(socket, message, flags | MSG_DONTWAIT);
        if (received >= 0 || errno != EAGAIN)
            return received;
    }
    return next->recvmsg(socket, message, flags);
}

/* Cyclone's waitset asks only what is readable, and has no time limit. */
static inline bool select_is_of_waitset(const fd_set *readable, const fd_set *writable, const fd_set *broken,
                                        const struct timeval *timeout)
{
    return readable && !writable && !broken && !timeout;
}

static inline int polling_select(const struct blocking_calls *next, keeps_polling *keeps, int count, fd_set *readable)
{
    for (uint64_t tries = 0; keeps(tries); tries++) {
        fd_set ready = *readable;
        int found = next->select(count, &ready, NULL, NULL, &(struct timeval){0});
        if (found != 0) {
            *readable = ready;
            return found;
        }
    }
    return next->select(count, readable, NULL, NULL, NULL);
}

static inline int polling_epoll_wait(const struct blocking_calls *next, keeps_polling *keeps, int set,
                                     struct epoll_event *events, int capacity, int timeout)
{
    for (uint64_t tries = 0; timeout < 0 && keeps(tries); tries++) {
        int found = next->epoll_wait(set, events, capacity, 0);
        if (found != 0)
            return found;
    }
    return next->epoll_wait(set, events, capacity, timeout);
}

static inline int polling_sem_wait(const struct blocking_calls *next, keeps_polling *keeps, sem_t *semaphore)
{
    for (uint64_t tries = 0; keeps(tries); tries++) {
        if (sem_trywait(semaphore) == 0)
            return 0;
        cpu_relax(false);
    }
    return next->sem_wait(semaphore);
}
