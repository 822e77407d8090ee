#include "base/cpu_meter.h"

#include "base/os/clock.h"
#include "base/os/host.h"

#include <sched.h>
#include <sys/param.h>

/* A system call that starts closer than this to the due time could make the message late. */
#define QUIET_NS MICROSECOND

/* A stretch of polling without a reading of the thread's CPU time counts by the wall clock. If it took longer than
 * this, another thread had the core for the rest. */
#define LONGEST_UNMETERED_NS (2 * MICROSECOND)

/* Threads add to the total in steps of this, so that fast senders do not contend for it. */
#define PUBLISH_NS (100 * MICROSECOND)

/* Like the CPU clock from which it is subtracted, this belongs to the process. */
static atomic_uint_fast64_t process_polled_ns;
static _Thread_local uint64_t unpublished_ns;

static void publish(void)
{
    atomic_fetch_add_explicit(&process_polled_ns, unpublished_ns, memory_order_relaxed);
    unpublished_ns = 0;
}

uint64_t cpu_thread_ns(void)
{
    struct timespec used = {0};
    clock_gettime(CLOCK_THREAD_CPUTIME_ID, &used);
    return (uint64_t)used.tv_sec * SECOND + (uint64_t)used.tv_nsec;
}

void cpu_count_as_polling(uint64_t cpu_ns)
{
    unpublished_ns += cpu_ns;
    publish();
}

/* The wall clock alone would count the time in which a yield let other threads work. A reading of the thread's CPU time
 * after the wait would delay the message. So readings and yields take turns, and the last reading comes before it. */
void cpu_poll_until(uint64_t now_ns, uint64_t due_ns, const atomic_bool *stopping)
{
    uint64_t first_cpu_ns = 0, last_cpu_ns = 0, unmetered_from_ns = now_ns;
    for (bool reads = true; now_ns < due_ns && !*stopping; now_ns = clock_now_ns()) {
        if (due_ns - now_ns <= QUIET_NS)
            continue;
        if (reads) {
            last_cpu_ns = cpu_thread_ns();
            first_cpu_ns = first_cpu_ns ? first_cpu_ns : last_cpu_ns;
            unmetered_from_ns = now_ns;
        } else {
            sched_yield(); /* the receive thread may share this core */
        }
        reads = !reads;
    }
    unpublished_ns += last_cpu_ns - first_cpu_ns + MIN(now_ns - unmetered_from_ns, LONGEST_UNMETERED_NS);
    if (unpublished_ns >= PUBLISH_NS)
        publish();
}

struct cpu_reading cpu_reading_now(void)
{
    publish();
    return (struct cpu_reading){clock_now_ns(), host_process_cpu_ns(), process_polled_ns};
}

void cpu_span_cover(struct cpu_span *span, struct cpu_span other)
{
    if (!other.from.clock_ns)
        return;
    if (!other.to.clock_ns)
        other.to = cpu_reading_now();
    if (!span->from.clock_ns || other.from.clock_ns < span->from.clock_ns)
        span->from = other.from;
    if (other.to.clock_ns > span->to.clock_ns)
        span->to = other.to;
}

static uint64_t growth(uint64_t from, uint64_t to)
{
    return to - MIN(to, from);
}

struct cpu_use cpu_use_over(struct cpu_span span, uint64_t messages)
{
    struct cpu_span ended = {0};
    cpu_span_cover(&ended, span);
    uint64_t cpu_ns = growth(ended.from.cpu_ns, ended.to.cpu_ns);
    uint64_t polled_ns = MIN(growth(ended.from.polled_ns, ended.to.polled_ns), cpu_ns);
    /* The kernel brings its peak up to date only now and then. */
    uint64_t peak_bytes = host_peak_resident_bytes(), resident_bytes = host_resident_bytes();
    return (struct cpu_use){.elapsed_ns = growth(ended.from.clock_ns, ended.to.clock_ns),
                            .messages = messages,
                            .working_ns = cpu_ns - polled_ns,
                            .polled_ns = polled_ns,
                            .max_rss_bytes = MAX(peak_bytes, resident_bytes)};
}
