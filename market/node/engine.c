#include "market/node/engine.h"

#include "base/os/clock.h"
#include "base/os/cpu.h"

static void rest(struct engine *engine, uint64_t until_ns)
{
    struct timespec until = clock_timespec(until_ns);
    while (!engine->woken && clock_now_ns() < until_ns) {
        if (engine->spin)
            sched_yield();
        else
            sem_clockwait(&engine->wakeup, CLOCK_MONOTONIC, &until);
    }
}

static void *run(void *argument)
{
    struct engine *engine = argument;
    if (engine->cpus && CPU_COUNT(engine->cpus) > 0)
        sched_setaffinity(0, sizeof *engine->cpus, engine->cpus);
    cpu_give_way(true);
    for (engine->woken = false; !engine->stopping; engine->woken = false) {
        sem_trywait(&engine->wakeup); /* discards a wake-up that came while it was awake */
        pthread_mutex_lock(&engine->lock);
        uint64_t next_ns = engine->turn(engine->context, clock_now_ns());
        pthread_mutex_unlock(&engine->lock);
        /* A mutex is not fair, and a busy engine would take it again before the main thread has woken. */
        while (engine->pause_wanted)
            sched_yield();
        if (next_ns)
            rest(engine, next_ns);
    }
    return NULL;
}

void engine_start(struct engine *engine)
{
    pthread_mutex_init(&engine->lock, NULL);
    sem_init(&engine->wakeup, 0, 0);
    engine->thread = thread_start("engine", run, engine);
}

void engine_stop(struct engine *engine)
{
    engine->stopping = true;
    engine_wake(engine);
    pthread_join(engine->thread, NULL);
}

void engine_wake(struct engine *engine)
{
    if (!engine->woken && !atomic_exchange(&engine->woken, true) && !engine->spin)
        sem_post(&engine->wakeup);
}

void engine_enter(struct engine *engine)
{
    engine->pause_wanted = true;
    pthread_mutex_lock(&engine->lock);
    engine->pause_wanted = false;
}

void engine_leave(struct engine *engine)
{
    pthread_mutex_unlock(&engine->lock);
    engine_wake(engine);
}
