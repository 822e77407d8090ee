/* A result's `middleware`: how two sets of settings differ, and their lines in a heading. */
#pragma once

#include "results/model/result.h"

#include <stdio.h>

/* For each setting whose value differs, under its name: {"base": ..., "new": ...}, with null for the middleware's
 * default. The preset and the version count as settings. Addresses and ports do not, since no two ends share them. */
json_t *middleware_differences(const json_t *base, const json_t *other);

/* Notes the settings of a link that this process has opened. The first link's are the result's `middleware`, and those
 * of a later one that differs go under its `links`. Takes `described` over, which may be NULL. */
void middleware_record_link(json_t *result, json_t *described, const char *reliability, uint64_t max_size);

/* Gives another end's entry its own `middleware` if that differs from this end's. It warns of a difference that the
 * user can remove. */
void middleware_record_end(json_t *entry, const char *who, json_t *theirs, const json_t *ours, struct notes *warnings);

/* A new object, from the name of each setting that comparisons look at to its value. */
json_t *middleware_comparable_values(const json_t *middleware);

/* The ends that have a `middleware` of their own, under names such as "subscriber 2". */
json_t *middleware_of_other_ends(const json_t *result);

/* Such as "Fast DDS". */
const char *middleware_title(const json_t *middleware);

/* Such as "stock Cyclone DDS 0.10.2, with 2 settings of yours". */
struct middleware_summary {
    char text[200];
};

struct middleware_summary middleware_summarize(const json_t *middleware);

void middleware_print_heading(FILE *out, const json_t *result);
