/* One combination of the values that a command line lists, and which of the other options it gets. */
#pragma once

#include "cli/plan/plan.h"
#include "transport/transport.h"

struct variant {
    const struct arguments *arguments; /* as typed, with their lists */
    const char *values[OPTION_COUNT];  /* of the options that take lists: this variant's, or the default; or NULL */
    const struct transport *transport; /* the built-in one of that name; NULL without --transport */
    bool multicast_is_listed;          /* among the values of --transport */
};

/* False for an option that is only for other variants, as --zero-copy is for those on shmem. */
bool variant_takes(const struct variant *variant, enum option_id id);

/* `order` has the options that take lists, as a label names them. */
struct cell variant_to_cell(const struct variant *variant, const enum option_id *order, size_t count);
