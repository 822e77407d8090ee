/* The CPU time of this process, with what its pacers spent polling the clock counted apart. */
#pragma once

#include <stdatomic.h>
#include <stdint.h>

/* Running totals of all threads. `cpu_ns` includes `polled_ns`. */
struct cpu_reading {
    uint64_t clock_ns, cpu_ns, polled_ns;
};

/* It makes a system call, so it is for the two ends of a step, and not for each message. */
struct cpu_reading cpu_reading_now(void);

/* Zeroed until it has begun. */
struct cpu_span {
    struct cpu_reading from, to;
};

/* Widens the span to cover another. One that has not ended counts until now. */
void cpu_span_cover(struct cpu_span *span, struct cpu_span other);

/* What a process used while it handled some messages. */
struct cpu_use {
    uint64_t elapsed_ns, messages;
    uint64_t working_ns, polled_ns; /* together, its CPU time */
    uint64_t max_rss_bytes;         /* since the process started */
};

struct cpu_use cpu_use_over(struct cpu_span span, uint64_t messages);

/* For other ways of polling: the calling thread's CPU time so far, and a way to count some of it apart. */
uint64_t cpu_thread_ns(void);
void cpu_count_as_polling(uint64_t cpu_ns);

/* Stays awake until the due time or until `stopping`, and counts the CPU time that this takes as polling. */
void cpu_poll_until(uint64_t now_ns, uint64_t due_ns, const atomic_bool *stopping);
