#include "base/arm_cores.h"

#include "tests/check.h"

#define CORE(maker, design)                                                                                            \
    "processor\t: 0\nBogoMIPS\t: 48.00\nFeatures\t: fp asimd\nCPU implementer\t: " maker                               \
    "\nCPU architecture: 8\nCPU variant\t: 0x2\nCPU part\t: " design "\nCPU revision\t: 0\n\n"

static bool is_named(const char *cpuinfo, const char *expected)
{
    return text_is(arm_cores_describe(check_file(cpuinfo, strlen(cpuinfo))).text, expected);
}

TEST(each_kind_of_core_is_named_once)
{
    CHECK(is_named(CORE("0x41", "0xd08") CORE("0x41", "0xd08"), "Cortex-A72"));
    CHECK(is_named(CORE("0x41", "0xd05") CORE("0x41", "0xd0b") CORE("0x41", "0xd05"), "Cortex-A55 + Cortex-A76"));
}

TEST(a_core_that_is_not_in_the_table_keeps_its_numbers)
{
    CHECK(is_named(CORE("0x4e", "0x004"), "NVIDIA part 0x004"));
    CHECK(is_named(CORE("0x99", "0xd08"), "implementer 0x99 part 0xd08"));
}

TEST(another_processor_has_no_arm_cores)
{
    CHECK(is_named("processor\t: 0\nmodel name\t: AMD EPYC\nflags\t: fpu\n", ""));
}
