/* The tuned preset for Fast DDS. docs/fastdds.md gives each setting's reason. */
#pragma once

#include "transport/fastdds/merge.h"

void fastdds_tuned_suggest(struct merged *merged);
