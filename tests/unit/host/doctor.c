#include "host/doctor.h"
#include "tests/check.h"

#include <ftw.h>
#include <limits.h>
#include <stdlib.h>
#include <sys/stat.h>

#define CPU1 "/sys/devices/system/cpu/cpu1"

/* Each file of a made-up host: its path, its content on a bad host, and on a tuned one. */
static const char *const files[][3] = {
    {"/sys/devices/system/clocksource/clocksource0/current_clocksource", "hpet", "tsc"},
    {"/sys/devices/system/cpu/isolated", "2-3", "1,4-5"},
    {CPU1 "/cpufreq/scaling_governor", "powersave", "performance"},
    {CPU1 "/cpuidle/state0/latency", "0", "0"},
    {CPU1 "/cpuidle/state1/latency", "133", "133"},
    {CPU1 "/cpuidle/state1/disable", "0", "1"},
    {CPU1 "/topology/thread_siblings_list", "1,9", "1"},
    {"/proc/cpuinfo", "flags\t: fpu hypervisor", "flags\t: fpu"},
    {"/proc/self/cgroup", "0::/outer/inner", "0::/outer/inner"},
    {"/sys/fs/cgroup/outer/cpu.max", "50000 100000", "max 100000"},
};

static void write_file(const char *root, const char *name, const char *content)
{
    char path[PATH_MAX];
    TEXT_FORMAT(path, "%s%s", root, name);
    for (char *slash = path + strlen(root); (slash = strchr(slash + 1, '/'));) {
        *slash = '\0';
        mkdir(path, 0700);
        *slash = '/';
    }
    FILE *file = fopen(path, "w");
    fprintf(file, "%s\n", content);
    fclose(file);
}

static int remove_entry(const char *path, const struct stat *status, int kind, struct FTW *place)
{
    (void)status, (void)kind, (void)place;
    return remove(path);
}

static void check_every_finding_is(const char *status, size_t column)
{
    char root[] = "/tmp/ddsweep-doctor-XXXXXX";
    CHECK(mkdtemp(root) != NULL);
    for (size_t i = 0; i < COUNT_OF(files); i++)
        write_file(root, files[i][0], files[i][column]);
    struct examined_host host = {.root = root, .findings = json_array()};
    CPU_SET(1, &host.cpus);
    doctor_examine_cpus(&host);
    CHECK_EQUAL(json_array_size(host.findings), 7);
    size_t i;
    const json_t *finding;
    json_array_foreach(host.findings, i, finding) {
        CHECK_CONTAINS(get_text(finding, FIELD_STATUS), status);
        CHECK(get_text(finding, FIELD_EFFECT)[0] && get_text(finding, FIELD_FIX)[0]);
    }
    json_decref(host.findings);
    nftw(root, remove_entry, 8, FTW_DEPTH | FTW_PHYS);
}

TEST(every_check_warns_on_a_bad_host)
{
    check_every_finding_is("warn", 1);
}

TEST(every_check_passes_on_a_tuned_host)
{
    check_every_finding_is("ok", 2);
}

/* One finding of a made-up host with four CPUs and these files, which end with an empty pair. Its text is static. */
static const char *finding_on(const char *const host_files[][2], const char *check)
{
    static char text[512];
    char root[] = "/tmp/ddsweep-doctor-XXXXXX";
    CHECK(mkdtemp(root) != NULL);
    for (size_t i = 0; host_files[i][0]; i++)
        write_file(root, host_files[i][0], host_files[i][1]);
    struct examined_host host = {.root = root, .findings = json_array()};
    for (size_t cpu = 0; cpu < 4; cpu++)
        CPU_SET(cpu, &host.cpus);
    doctor_examine_cpus(&host);
    TEXT_COPY(text, "no finding");
    size_t i;
    const json_t *finding;
    json_array_foreach(host.findings, i, finding)
        if (text_is(get_text(finding, FIELD_CHECK), check))
            TEXT_FORMAT(text, "%s: %s; %s.", get_text(finding, FIELD_STATUS), get_text(finding, FIELD_FOUND),
                        get_text(finding, FIELD_FIX));
    json_decref(host.findings);
    nftw(root, remove_entry, 8, FTW_DEPTH | FTW_PHYS);
    return text;
}

#define CAPACITY(cpu) "/sys/devices/system/cpu/cpu" #cpu "/cpu_capacity"

TEST(an_arm_board_gets_advice_that_applies_there)
{
    static const char *const board[][2] = {
        {"/proc/cpuinfo", "processor\t: 0\nFeatures\t: fp asimd\nCPU implementer\t: 0x41\nCPU part\t: 0xd05"},
        {"/sys/devices/system/clocksource/clocksource0/current_clocksource", "jiffies"},
        {"/sys/devices/system/clocksource/clocksource0/available_clocksource", "arch_sys_counter jiffies"},
        {"/sys/firmware/devicetree/base/model", "Radxa ROCK 5B"},
        {CAPACITY(0), "414"},
        {CAPACITY(1), "1000"},
        {CAPACITY(2), "414"},
        {CAPACITY(3), "1024"},
        {0}};
    CHECK_CONTAINS(finding_on(board, "clock source"), "warn: jiffies; echo arch_sys_counter | ");
    CHECK_CONTAINS(finding_on(board, "isolated cores"), "to the kernel's command line");
    CHECK_CONTAINS(finding_on(board, "virtualization"), "ok: none: the firmware names the board Radxa ROCK 5B");
    CHECK_CONTAINS(finding_on(board, "core speeds"), "warn: the slowest has 40 %");
    CHECK_CONTAINS(finding_on(board, "core speeds"), " --cpus 1,3.");
}

TEST(cores_of_one_kind_get_no_finding)
{
    static const char *const alike[][2] = {{CAPACITY(0), "1000"}, {CAPACITY(1), "1024"}, {0}};
    CHECK_CONTAINS(finding_on(alike, "core speeds"), "no finding");
}

TEST(an_arm_virtual_machine_is_known_by_its_firmware)
{
    static const char *const qemu[][2] = {{"/sys/firmware/devicetree/base/compatible", "linux,dummy-virt"},
                                          {"/sys/firmware/devicetree/base/model", "linux,dummy-virt"},
                                          {0}};
    static const char *const cloud[][2] = {
        {"/sys/class/dmi/id/sys_vendor", "Amazon EC2"}, {"/sys/class/dmi/id/product_name", "c7g.large"}, {0}};
    static const char *const metal[][2] = {
        {"/sys/class/dmi/id/sys_vendor", "Amazon EC2"}, {"/sys/class/dmi/id/product_name", "c7g.metal"}, {0}};
    CHECK_CONTAINS(finding_on(qemu, "virtualization"), "warn: this is a virtual machine");
    CHECK_CONTAINS(finding_on(cloud, "virtualization"), "warn: this is a virtual machine");
    CHECK_CONTAINS(finding_on(metal, "virtualization"), "unknown: ");
}
