/* Facts about this host that bear on a measurement. */
#pragma once

#include "base/text.h"

#include <stdint.h>

struct label host_name(void);
struct label host_cpu_model(void);
struct label host_kernel(void);
struct label host_clock_source(void);

/* Equal for processes under one running kernel; empty if unknown. */
struct label host_boot_id(void);

/* Equal for processes whose CLOCK_MONOTONIC is one clock: one kernel, and no time namespace between them. */
struct label host_clock_id(void);

/* The number in a file of /proc/sys or /sys, or 0. */
uint64_t host_setting(const char *path);

/* The value of the first "key : value" line of a file such as /proc/cpuinfo; false if there is none. */
bool host_field(const char *path, const char *key, char *value, size_t capacity);

/* The bytes free in the file system that holds the path, or 0. */
uint64_t host_free_bytes(const char *path);

/* Of this process. */
uint64_t host_process_cpu_ns(void);
uint64_t host_resident_bytes(void);
uint64_t host_peak_resident_bytes(void);

/* Never 0. */
uint64_t host_random_id(void);
