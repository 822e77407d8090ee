/* Context switches and steal time, which show how much the host disturbed this process. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

struct disturbance {
    uint64_t elapsed_ns;
    uint64_t cpu_ns;                                   /* of all its threads; 0 if unknown */
    uint64_t voluntary_switches, involuntary_switches; /* of all its threads */
    uint64_t steal_ns; /* that a hypervisor took from the CPUs it may use, in the kernel's ticks of 10 ms */
};

/* Running totals, and what has been added to them since. */
struct disturbance disturbance_now(void);
struct disturbance disturbance_since(const struct disturbance *start);

/* Whether it is enough to show in the tail of a distribution. */
bool disturbance_was_preempted(const struct disturbance *disturbance);
bool disturbance_was_stolen(const struct disturbance *disturbance);
