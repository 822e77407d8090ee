/* Where and how this process's threads run. */
#pragma once

#include "base/error.h"

#include <pthread.h>
#include <sched.h>
#include <stdint.h>

/* Confines this process, and the threads that it starts later, to the listed CPUs. */
bool cpu_confine(const uint64_t *cpus, size_t count, struct error *error);

/* Whether this process may use every listed CPU. It changes nothing. */
bool cpu_check(const uint64_t *cpus, size_t count, struct error *error);

cpu_set_t cpu_allowed(void);

/* SCHED_FIFO for this thread and those that it starts. The priority is at least 2. */
bool cpu_run_real_time(int priority, struct error *error);

/* A real-time thread that spins would starve its equals, which carry control and signals. It therefore steps one
 * priority down first, and back up when it has done. Other threads are left as they are. */
void cpu_give_way(bool giving);

/* Keeps every page, now and later, in memory from its first use. */
bool cpu_lock_memory(struct error *error);

/* Starts a named thread that takes no signals. A process that cannot start one ends. */
pthread_t thread_start(const char *name, void *(*run)(void *), void *argument);

/* One turn of a polling loop. `yield` is for hosts with more pollers than cores, where they must take turns. */
static inline void cpu_relax(bool yield)
{
    if (yield)
        sched_yield();
#if defined(__x86_64__)
    else
        __builtin_ia32_pause();
#elif defined(__aarch64__)
    else
        __asm__ volatile("yield");
#endif
}
