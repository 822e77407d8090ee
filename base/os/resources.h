/* Whether the limits on this process leave room for what it is about to do. The middleware crashes where they do not.
 */
#pragma once

#include "base/error.h"

#include <stddef.h>
#include <stdint.h>

/* First of all: fits the allocator to a limited address space, and fails if stacks are too small to run on. */
bool resources_prepare_process(struct error *error);

/* On top of what the process has. */
struct resource_need {
    unsigned descriptors, threads;
    uint64_t memory_bytes; /* that will be written to */
    uint64_t mapped_bytes; /* of shared memory, which takes only address space here */
    bool uses_select;      /* so no descriptor may be numbered 1024 or more */
};

/* Takes all that is needed and gives it back, which tries every limit at once: the process's, the user's, the
 * container's and the kernel's. A soft limit on descriptors is raised first. `purpose` is such as "the udp link". */
bool resources_check(const struct resource_need *need, const char *purpose, struct error *error);

/* Whether the host and this process's control group have that much memory left. Going beyond would not be refused, but
 * have a process killed. */
bool resources_check_memory(uint64_t bytes, const char *purpose, struct error *error);

/* Adds the limits behind a refusal, and how to lift them. */
void resources_hint_descriptors(struct error *error);
void resources_hint_threads(struct error *error);
void resources_hint_memory(struct error *error);
