#include "base/os/disturbance.h"

#include "base/os/clock.h"
#include "base/os/cpu.h"
#include "base/os/host.h"

#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>
#include <sys/resource.h>
#include <unistd.h>

static uint64_t steal_ns(void)
{
    enum { STEAL_COLUMN = 8 };
    cpu_set_t allowed = cpu_allowed();
    FILE *file = fopen("/proc/stat", "re");
    uint64_t ticks = 0;
    for (char line[256]; file && fgets(line, sizeof line, file) && strncmp(line, "cpu", 3) == 0;) {
        char *at = line + 3;
        if (!isdigit((unsigned char)*at))
            continue;
        unsigned long cpu = strtoul(at, &at, 10);
        uint64_t value = 0;
        for (int column = 1; column <= STEAL_COLUMN; column++)
            value = strtoull(at, &at, 10);
        ticks += CPU_ISSET(cpu, &allowed) ? value : 0;
    }
    if (file)
        fclose(file);
    return ticks * (SECOND / (uint64_t)sysconf(_SC_CLK_TCK));
}

struct disturbance disturbance_now(void)
{
    struct rusage usage = {0};
    getrusage(RUSAGE_SELF, &usage);
    return (struct disturbance){clock_now_ns(), host_process_cpu_ns(), (uint64_t)usage.ru_nvcsw,
                                (uint64_t)usage.ru_nivcsw, steal_ns()};
}

struct disturbance disturbance_since(const struct disturbance *start)
{
    struct disturbance now = disturbance_now();
    return (struct disturbance){now.elapsed_ns - start->elapsed_ns, now.cpu_ns - start->cpu_ns,
                                now.voluntary_switches - start->voluntary_switches,
                                now.involuntary_switches - start->involuntary_switches,
                                now.steal_ns > start->steal_ns ? now.steal_ns - start->steal_ns : 0};
}

/* The allowance covers our own threads, which meet at the start and end of a step. A process that shares its core
 * with busy ones is preempted some hundreds of times in each second that it runs. The more they are, the less it runs,
 * so its CPU time caps the allowance, with room for a process that sleeps between messages. */
bool disturbance_was_preempted(const struct disturbance *disturbance)
{
    uint64_t allowed_ns = disturbance->elapsed_ns;
    if (disturbance->cpu_ns)
        allowed_ns = MIN(allowed_ns, 3 * disturbance->cpu_ns);
    return disturbance->involuntary_switches > 30 + allowed_ns / (20 * MILLISECOND);
}

/* One tick can be rounding. */
bool disturbance_was_stolen(const struct disturbance *disturbance)
{
    return disturbance->steal_ns > 10 * MILLISECOND + disturbance->elapsed_ns / 100;
}
