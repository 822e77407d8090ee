#include "cli/config/threads.h"

#include "base/io/input.h"
#include "base/number.h"
#include "base/os/cpu.h"

#include <ctype.h>
#include <stdlib.h>

enum { PROCESSOR, CORE, THREAD, LEVELS };

static bool parse_topology(const char *entry, long wanted[LEVELS])
{
    static const char letters[] = "PCT";
    for (const char *at = entry + strspn(entry, " "); *at; at += strspn(at, " ")) {
        const char *letter = strchr(letters, toupper((unsigned char)*at));
        if (!letter || at[1] != ':' || !(at[2] == '#' || isdigit((unsigned char)at[2])))
            return false;
        char *end;
        long number = strtol(at + 2, &end, 10);
        wanted[letter - letters] = at[2] == '#' ? -1 : number;
        at = at[2] == '#' ? at + 3 : end;
    }
    return wanted[PROCESSOR] >= 0;
}

static long read_topology(size_t cpu, const char *name)
{
    char path[96], text[32];
    TEXT_FORMAT(path, "/sys/devices/system/cpu/cpu%zu/topology/%s", cpu, name);
    return input_peek(path, text, sizeof text) ? strtol(text, NULL, 10) : -2;
}

static void choose_by_topology(const long wanted[LEVELS], cpu_set_t *set)
{
    long processors[CPU_SETSIZE], cores[CPU_SETSIZE];
    for (size_t cpu = 0; cpu < CPU_SETSIZE; cpu++) {
        processors[cpu] = read_topology(cpu, "physical_package_id");
        cores[cpu] = read_topology(cpu, "core_id");
        long thread = 0;
        for (size_t earlier = 0; earlier < cpu; earlier++)
            thread += processors[earlier] == processors[cpu] && cores[earlier] == cores[cpu];
        if (processors[cpu] == wanted[PROCESSOR] && (wanted[CORE] < 0 || cores[cpu] == wanted[CORE]) &&
            (wanted[THREAD] < 0 || thread == wanted[THREAD]))
            CPU_SET(cpu, set);
    }
}

static bool parse_entry(const char *entry, cpu_set_t *set, struct error *error)
{
    long wanted[LEVELS] = {-1, -1, -1};
    uint64_t number;
    CPU_ZERO(set);
    if (text_is(entry, "-1"))
        return true;
    if (number_parse(entry, UNIT_PLAIN, &number) && number < CPU_SETSIZE)
        CPU_SET(number, set);
    else if (parse_topology(entry, wanted))
        choose_by_topology(wanted, set);
    else
        return refuse(error, "--threads: '%s' is not a CPU number, -1, or a place such as 'P:0 C:1 T:0'", entry);
    cpu_set_t before = cpu_allowed();
    bool usable = sched_setaffinity(0, sizeof *set, set) == 0;
    sched_setaffinity(0, sizeof before, &before);
    return usable ||
           refuse(error, "--threads: '%s' names no CPU that this process may use; `lscpu -e` lists them", entry);
}

bool threads_parse(const char *text, cpu_set_t sets[MAX_CONNECTIONS], uint32_t *count, struct error *error)
{
    for (*count = 0;; text++) {
        size_t length = strcspn(text, ",");
        struct label entry;
        TEXT_FORMAT(entry.text, "%.*s", (int)length, text);
        if (*count == MAX_CONNECTIONS)
            return refuse(error, "--threads: give at most %d entries", MAX_CONNECTIONS);
        if (!parse_entry(text_trim(entry.text), &sets[(*count)++], error))
            return false;
        text += length;
        if (!*text)
            return true;
    }
}
