/* A floor is the plainest transport on some path, such as raw-udp beneath udp. A reader expects it to be the faster. */
#pragma once

#include "results/page/ranking.h"

/* Why a floor is behind a transport above it in the contest's main figure; empty if none is. */
const char *floor_remark(struct arena *arena, const struct contest *contest);

/* The same for a row of --explain whose middleware part is negative beyond the noise. */
const char *floor_remark_on_parts(struct arena *arena, struct selection rows);
