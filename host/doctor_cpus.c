#include "host/doctor.h"

#include "base/io/input.h"
#include "base/memory.h"
#include "base/os/host.h"

#include <limits.h>
#include <stdlib.h>
#include <sys/param.h>

#define CPUS "/sys/devices/system/cpu"
#define CLOCKS "/sys/devices/system/clocksource/clocksource0"
#define DEVICE_TREE "/sys/firmware/devicetree/base"

static bool uses(const struct examined_host *host, size_t cpu)
{
    return CPU_ISSET(cpu, &host->cpus);
}

/* The kernel's form: "2,4-7". */
static bool list_has(const char *list, size_t cpu)
{
    for (char *end; *list; list = end + (*end != '\0')) {
        unsigned long first = strtoul(list, &end, 10), last = *end == '-' ? strtoul(end + 1, &end, 10) : first;
        if (end != list && first <= cpu && cpu <= last)
            return true;
    }
    return false;
}

static void check_clock(const struct examined_host *host)
{
    struct label source = doctor_read(host, CLOCKS "/current_clocksource");
    struct finding finding = {"clock source", HEALTH_OK, "",
                              "Reading a slow clock adds a microsecond or more to every time."};
    bool slow = text_is(source.text, "hpet") || text_is(source.text, "acpi_pm") || strstr(source.text, "jiffies") ||
                text_is(source.text, "xen");
    finding.health = slow ? HEALTH_WARN : HEALTH_OK;
    if (!source.text[0])
        finding.health = HEALTH_UNKNOWN;
    TEXT_COPY(finding.found, source.text[0] ? source.text : "the kernel does not say");
    bool is_arm = strstr(doctor_read(host, CLOCKS "/available_clocksource").text, "arch_sys_counter");
    TEXT_FORMAT(finding.fix, "echo %s | sudo tee " CLOCKS "/current_clocksource", is_arm ? "arch_sys_counter" : "tsc");
    doctor_note(host, &finding);
}

static void check_governor(const struct examined_host *host)
{
    struct finding finding = {"governor", HEALTH_UNKNOWN, "no frequency control is visible here",
                              "A core that waits is slowed down, so latency depends on how busy it was just before.",
                              "sudo cpupower frequency-set --governor performance"};
    for (size_t cpu = 0; cpu < CPU_SETSIZE && finding.health != HEALTH_WARN; cpu++) {
        struct label governor =
            uses(host, cpu) ? doctor_read(host, CPUS "/cpu%zu/cpufreq/scaling_governor", cpu) : (struct label){""};
        if (!governor.text[0])
            continue;
        finding.health = text_is(governor.text, "performance") ? HEALTH_OK : HEALTH_WARN;
        TEXT_FORMAT(finding.found, finding.health == HEALTH_OK ? "%s" : "%s on CPU %zu", governor.text, cpu);
    }
    doctor_note(host, &finding);
}

static void check_idle_states(const struct examined_host *host)
{
    enum { HARMLESS_US = 10 };
    struct finding finding = {"idle states", HEALTH_UNKNOWN, "no idle states are visible here",
                              "A blocked receiver's core falls asleep, and every wake-up pays its exit latency.",
                              "sudo cpupower idle-set --disable-by-latency 11"};
    long deepest_us = -1;
    for (size_t cpu = 0; cpu < CPU_SETSIZE; cpu++) {
        struct label latency;
        for (int state = 0; uses(host, cpu) &&
                            (latency = doctor_read(host, CPUS "/cpu%zu/cpuidle/state%d/latency", cpu, state)).text[0];
             state++) {
            long exit_us = strtol(latency.text, NULL, 10);
            if (exit_us <= deepest_us ||
                text_is(doctor_read(host, CPUS "/cpu%zu/cpuidle/state%d/disable", cpu, state).text, "1"))
                continue;
            deepest_us = exit_us;
            finding.health = exit_us > HARMLESS_US ? HEALTH_WARN : HEALTH_OK;
            TEXT_FORMAT(finding.found, "the deepest, %s, takes %ld µs to leave",
                        doctor_read(host, CPUS "/cpu%zu/cpuidle/state%d/name", cpu, state).text, exit_us);
        }
    }
    doctor_note(host, &finding);
}

static void check_isolation(const struct examined_host *host)
{
    struct label isolated = doctor_read(host, CPUS "/isolated");
    struct finding finding = {"isolated cores", HEALTH_OK, "",
                              "Other tasks and the timer tick interrupt the test, which shows from 99 % up."};
    size_t last = 0, before_last = 0;
    for (size_t cpu = 0; cpu < CPU_SETSIZE; cpu++) {
        if (!uses(host, cpu))
            continue;
        if (!list_has(isolated.text, cpu))
            finding.health = HEALTH_WARN;
        before_last = last;
        last = cpu;
    }
    struct label choice; /* CPU 0 has to stay for the rest of the system */
    if (before_last)
        TEXT_FORMAT(choice.text, "%zu,%zu", before_last, last);
    else
        TEXT_FORMAT(choice.text, "%zu", last ? last : 1);
    TEXT_FORMAT(finding.found, "%s%s", isolated.text[0] ? isolated.text : "none",
                isolated.text[0] && finding.health == HEALTH_WARN ? ", but the test would use others" : "");
    if (isolated.text[0])
        TEXT_FORMAT(finding.fix, "ddsweep latency --cpus %s", isolated.text);
    else if (!doctor_read(host, "/etc/default/grub").text[0]) /* a board boots without GRUB */
        TEXT_FORMAT(finding.fix,
                    "add isolcpus=%s nohz_full=%s to the kernel's command line (cmdline.txt, extlinux.conf or GRUB); "
                    "reboot",
                    choice.text, choice.text);
    else
        TEXT_FORMAT(finding.fix,
                    "add isolcpus=%s nohz_full=%s to GRUB_CMDLINE_LINUX in /etc/default/grub; sudo update-grub; reboot",
                    choice.text, choice.text);
    doctor_note(host, &finding);
}

static void check_siblings(const struct examined_host *host)
{
    struct finding finding = {"SMT siblings", HEALTH_UNKNOWN, "the topology is not visible here",
                              "Work on a sibling slows the core, and two ends on one core look faster than on two.",
                              "echo off | sudo tee " CPUS "/smt/control"};
    for (size_t cpu = 0; cpu < CPU_SETSIZE && finding.health != HEALTH_WARN; cpu++) {
        struct label siblings =
            uses(host, cpu) ? doctor_read(host, CPUS "/cpu%zu/topology/thread_siblings_list", cpu) : (struct label){""};
        if (!siblings.text[0])
            continue;
        finding.health = strpbrk(siblings.text, ",-") ? HEALTH_WARN : HEALTH_OK;
        TEXT_FORMAT(finding.found, finding.health == HEALTH_OK ? "each CPU is a whole core" : "CPUs %s share a core",
                    siblings.text);
    }
    doctor_note(host, &finding);
}

/* Only a host whose cores differ gets this finding. The kernel rates each core, up to 1024 for the fastest. */
static void check_core_speeds(const struct examined_host *host)
{
    long slowest = LONG_MAX, fastest = 0;
    struct finding finding = {"core speeds", HEALTH_WARN, "",
                              "A time depends on which kind of core each thread lands on, so runs do not repeat."};
    for (size_t cpu = 0; cpu < CPU_SETSIZE; cpu++) {
        long capacity =
            uses(host, cpu) ? strtol(doctor_read(host, CPUS "/cpu%zu/cpu_capacity", cpu).text, NULL, 10) : 0;
        if (capacity <= 0)
            continue;
        slowest = MIN(slowest, capacity);
        if (capacity > fastest + fastest / 10)
            TEXT_FORMAT(finding.fix, "ddsweep latency --cpus %zu", cpu);
        else if (capacity >= fastest - fastest / 10)
            TEXT_APPEND(finding.fix, ",%zu", cpu);
        fastest = MAX(fastest, capacity);
    }
    if (slowest >= fastest - fastest / 10) /* cores of one kind are rated a few per cent apart */
        return;
    TEXT_FORMAT(finding.found, "the slowest has %ld %% of the fastest's capacity", 100 * slowest / fastest);
    doctor_note(host, &finding);
}

/* An Arm CPU has no flag for a hypervisor, but the firmware names the machine that it emulates. */
static bool firmware_is_virtual(const struct examined_host *host)
{
    static const char *const marks[] = {"QEMU",           "KVM",       "Virtual", "VMware", "Parallels",
                                        "Google Compute", "dummy-virt"};
    struct label vendor = doctor_read(host, "/sys/class/dmi/id/sys_vendor");
    struct label product = doctor_read(host, "/sys/class/dmi/id/product_name");
    struct label board = doctor_read(host, DEVICE_TREE "/compatible");
    for (size_t i = 0; i < COUNT_OF(marks); i++)
        if (strstr(vendor.text, marks[i]) || strstr(product.text, marks[i]) || strstr(board.text, marks[i]))
            return true;
    return text_is(vendor.text, "Amazon EC2") && !strstr(product.text, "metal");
}

static void check_virtualization(const struct examined_host *host)
{
    char path[PATH_MAX], flags[4096];
    TEXT_FORMAT(path, "%s/proc/cpuinfo", host->root);
    bool has_flags = host_field(path, "flags", flags, sizeof flags);
    bool virtual = has_flags ? strstr(flags, "hypervisor") != NULL : firmware_is_virtual(host);
    virtual |= doctor_read(host, "/sys/hypervisor/type").text[0] != '\0';
    struct label board = doctor_read(host, DEVICE_TREE "/model");
    struct finding finding = {
        "virtualization", HEALTH_UNKNOWN, "",
        "A hypervisor makes each wake-up several times dearer, and can take a CPU for milliseconds.",
        "measure on bare metal, or avoid the wake-ups: ddsweep latency --wait spin"};
    if (virtual) {
        finding.health = HEALTH_WARN;
        TEXT_COPY(finding.found, "this is a virtual machine");
    } else if (has_flags) {
        finding.health = HEALTH_OK;
        TEXT_COPY(finding.found, "none");
    } else if (board.text[0]) {
        finding.health = HEALTH_OK;
        TEXT_FORMAT(finding.found, "none: the firmware names the board %s", board.text);
    } else {
        TEXT_COPY(finding.found, "this CPU does not say");
    }
    doctor_note(host, &finding);
}

/* The tightest quota from this process's group up to the root, in CPUs; 0 for none. */
static double find_quota(const struct examined_host *host)
{
    char path[PATH_MAX], groups[2048];
    TEXT_FORMAT(path, "%s/proc/self/cgroup", host->root);
    input_peek(path, groups, sizeof groups);
    char *group = strstr(groups, "0::"), *slash;
    group = group ? group + 3 : groups + strlen(groups);
    group[strcspn(group, "\n")] = '\0';
    double period = strtod(doctor_read(host, "/sys/fs/cgroup/cpu/cpu.cfs_period_us").text, NULL);
    double first_version = strtod(doctor_read(host, "/sys/fs/cgroup/cpu/cpu.cfs_quota_us").text, NULL);
    double tightest = first_version > 0 && period > 0 ? first_version / period : 0;
    do {
        struct label limit = doctor_read(host, "/sys/fs/cgroup%s/cpu.max", group);
        char *end;
        double quota = strtod(limit.text, &end);
        period = strtod(end, NULL);
        if (quota > 0 && period > 0 && (tightest == 0 || quota / period < tightest))
            tightest = quota / period;
        slash = strrchr(group, '/');
        if (slash)
            *slash = '\0';
    } while (slash);
    return tightest;
}

static void check_quota(const struct examined_host *host)
{
    double quota = find_quota(host);
    struct finding finding = {
        "CPU quota", quota > 0 && quota < CPU_COUNT(&host->cpus) ? HEALTH_WARN : HEALTH_OK, "none",
        "Once the quota is used, every thread stops for up to 100 ms.",
        "docker run --cpuset-cpus=LIST instead of --cpus, or: sudo systemctl set-property UNIT CPUQuota="};
    if (quota > 0)
        TEXT_FORMAT(finding.found, "%.2g CPUs", quota);
    doctor_note(host, &finding);
}

void doctor_examine_cpus(const struct examined_host *host)
{
    check_clock(host);
    check_governor(host);
    check_idle_states(host);
    check_isolation(host);
    check_siblings(host);
    check_core_speeds(host);
    check_virtualization(host);
    check_quota(host);
}
