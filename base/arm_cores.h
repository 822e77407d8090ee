/* Names an Arm processor. Its /proc/cpuinfo has no model name, but numbers for the maker and design of each core. */
#pragma once

#include "base/text.h"

/* Such as "Cortex-A55 + Cortex-A76", from a file in the form of /proc/cpuinfo; "" if it lists no Arm core. */
struct label arm_cores_describe(const char *cpuinfo_path);
