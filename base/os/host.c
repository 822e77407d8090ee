#include "base/os/host.h"

#include "base/arm_cores.h"
#include "base/io/input.h"
#include "base/number.h"
#include "base/os/clock.h"

#include <stdio.h>
#include <stdlib.h>
#include <sys/random.h>
#include <sys/statvfs.h>
#include <sys/utsname.h>
#include <unistd.h>

static struct label peek(const char *path)
{
    struct label label;
    input_peek(path, label.text, sizeof label.text);
    return label;
}

struct label host_name(void)
{
    struct label name = {""};
    gethostname(name.text, sizeof name.text - 1);
    return name;
}

struct label host_cpu_model(void)
{
    struct label model = arm_cores_describe("/proc/cpuinfo");
    struct utsname system;
    if (!model.text[0] && !host_field("/proc/cpuinfo", "model name", model.text, sizeof model.text))
        TEXT_COPY(model.text, uname(&system) == 0 ? system.machine : "");
    return model;
}

struct label host_kernel(void)
{
    return peek("/proc/sys/kernel/osrelease");
}

struct label host_clock_source(void)
{
    return peek("/sys/devices/system/clocksource/clocksource0/current_clocksource");
}

struct label host_boot_id(void)
{
    return peek("/proc/sys/kernel/random/boot_id");
}

struct label host_clock_id(void)
{
    struct label id = host_boot_id();
    char offsets[256];
    input_peek("/proc/self/timens_offsets", offsets, sizeof offsets);
    char *at = offsets + strcspn(offsets, " "); /* the first line: "monotonic SECONDS NANOSECONDS" */
    long long seconds = strtoll(at, &at, 10), nanoseconds = strtoll(at, NULL, 10);
    if (id.text[0])
        TEXT_APPEND(id.text, "%+lld.%09lld", seconds, nanoseconds);
    return id;
}

uint64_t host_setting(const char *path)
{
    uint64_t value;
    return number_parse(peek(path).text, UNIT_PLAIN, &value) ? value : 0;
}

bool host_field(const char *path, const char *key, char *value, size_t capacity)
{
    FILE *file = fopen(path, "re");
    char *line = NULL;
    size_t line_capacity = 0;
    bool found = false;
    value[0] = '\0';
    while (file && !found && getline(&line, &line_capacity, file) > 0) {
        char *colon = strchr(line, ':');
        if (!colon)
            continue;
        *colon = '\0';
        found = text_is(text_trim(line), key);
        if (found)
            text_format(value, capacity, "%s", text_trim(colon + 1));
    }
    free(line);
    if (file)
        fclose(file);
    return found;
}

uint64_t host_free_bytes(const char *path)
{
    struct statvfs status;
    return statvfs(path, &status) == 0 ? (uint64_t)status.f_bavail * status.f_frsize : 0;
}

uint64_t host_process_cpu_ns(void)
{
    struct timespec used = {0};
    clock_gettime(CLOCK_PROCESS_CPUTIME_ID, &used);
    return (uint64_t)used.tv_sec * SECOND + (uint64_t)used.tv_nsec;
}

uint64_t host_resident_bytes(void)
{
    struct label pages = peek("/proc/self/statm"); /* the size, and then what is resident */
    return strtoul(pages.text + strcspn(pages.text, " "), NULL, 10) * (unsigned)getpagesize();
}

uint64_t host_random_id(void)
{
    uint64_t id;
    if (getrandom(&id, sizeof id, GRND_NONBLOCK) != sizeof id)
        id = clock_now_ns() ^ ((uint64_t)getpid() << 40);
    return id | 1;
}

uint64_t host_peak_resident_bytes(void)
{
    char kibibytes[32] = "";
    host_field("/proc/self/status", "VmHWM", kibibytes, sizeof kibibytes);
    return 1024 * strtoull(kibibytes, NULL, 10);
}
