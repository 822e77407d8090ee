#include "base/arm_cores.h"

#include <stdio.h>
#include <stdlib.h>

enum { MAKER_ARM = 0x41, MAX_KINDS = 4 };

struct named_number {
    unsigned long number;
    const char *name;
};

static const struct named_number makers[] = {
    {MAKER_ARM, "Arm"}, {0x46, "Fujitsu"}, {0x48, "HiSilicon"}, {0x4e, "NVIDIA"},
    {0x51, "Qualcomm"}, {0x61, "Apple"},   {0xc0, "Ampere"},    {0}};

static const struct named_number designs_of_arm[] = {{0xd03, "Cortex-A53"},
                                                     {0xd04, "Cortex-A35"},
                                                     {0xd05, "Cortex-A55"},
                                                     {0xd07, "Cortex-A57"},
                                                     {0xd08, "Cortex-A72"},
                                                     {0xd09, "Cortex-A73"},
                                                     {0xd0a, "Cortex-A75"},
                                                     {0xd0b, "Cortex-A76"},
                                                     {0xd0c, "Neoverse-N1"},
                                                     {0xd0d, "Cortex-A77"},
                                                     {0xd40, "Neoverse-V1"},
                                                     {0xd41, "Cortex-A78"},
                                                     {0xd42, "Cortex-A78AE"},
                                                     {0xd44, "Cortex-X1"},
                                                     {0xd46, "Cortex-A510"},
                                                     {0xd47, "Cortex-A710"},
                                                     {0xd49, "Neoverse-N2"},
                                                     {0xd4f, "Neoverse-V2"},
                                                     {0xd80, "Cortex-A520"},
                                                     {0xd81, "Cortex-A720"},
                                                     {0xd83, "Neoverse-V3AE"},
                                                     {0xd84, "Neoverse-V3"},
                                                     {0}};

static const char *name_among(const struct named_number *table, unsigned long number)
{
    while (table->name && table->number != number)
        table++;
    return table->name;
}

static struct label name_core(unsigned long maker, unsigned long design)
{
    struct label name;
    if (maker == MAKER_ARM && name_among(designs_of_arm, design))
        TEXT_COPY(name.text, name_among(designs_of_arm, design));
    else if (name_among(makers, maker))
        TEXT_FORMAT(name.text, "%s part 0x%03lx", name_among(makers, maker), design);
    else
        TEXT_FORMAT(name.text, "implementer 0x%02lx part 0x%03lx", maker, design);
    return name;
}

static bool read_number(const char *line, const char *key, unsigned long *number)
{
    const char *colon = strchr(line, ':');
    if (!colon || strncmp(line, key, strlen(key)) != 0)
        return false;
    *number = strtoul(colon + 1, NULL, 16);
    return true;
}

struct label arm_cores_describe(const char *cpuinfo_path)
{
    struct label described = {""}, kinds[MAX_KINDS];
    FILE *file = fopen(cpuinfo_path, "re");
    if (!file)
        return described;
    char line[256];
    size_t count = 0;
    unsigned long maker = 0, design;
    while (count < MAX_KINDS && fgets(line, sizeof line, file)) {
        if (read_number(line, "CPU implementer", &maker) || !read_number(line, "CPU part", &design))
            continue;
        kinds[count] = name_core(maker, design);
        size_t first = 0;
        while (!text_is(kinds[first].text, kinds[count].text))
            first++;
        if (first < count)
            continue;
        TEXT_APPEND(described.text, "%s%s", count ? " + " : "", kinds[count].text);
        count++;
    }
    fclose(file);
    return described;
}
