/* A thread that does a role's sending and routing, in short turns. The main thread can pause it between two turns. */
#pragma once

#include <pthread.h>
#include <sched.h>
#include <semaphore.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <stdint.h>

struct engine {
    /* Does a bounded piece of work, and returns when there will be more: a time, 0 for now, or NEVER. */
    uint64_t (*turn)(void *context, uint64_t now_ns);
    void *context;
    const cpu_set_t *cpus; /* NULL or empty for the process's */
    bool spin;

    pthread_t thread;
    pthread_mutex_t lock;
    sem_t wakeup;
    atomic_bool woken, pause_wanted, stopping;
};

/* Fill in the first four members. */
void engine_start(struct engine *engine);
void engine_stop(struct engine *engine);

/* Asks for a turn. Safe from any thread. */
void engine_wake(struct engine *engine);

/* Between these, the main thread may use whatever the turns use. */
void engine_enter(struct engine *engine);
void engine_leave(struct engine *engine);
