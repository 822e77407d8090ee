/* A middleware other than Cyclone DDS is a module, ddsweep-NAME.so, which is loaded when it is first asked for. So the
 * program runs where that library is missing. A module calls the program's own functions, such as error_set, and so
 * must come from the same build. */
#pragma once

#include "base/parts.h"
#include "transport/transport.h"

struct module {
    const char *version;                       /* DDSWEEP_VERSION */
    size_t spec_size;                          /* sizeof(struct link_spec), which tells builds of one version apart */
    const struct transport *const *transports; /* ends with NULL */
};

/* The one symbol that a module exports. */
extern const struct module ddsweep_module;

/* Looks in $DDSWEEP_MODULE_PATH, beside the program, and where modules are installed. A module is never unloaded.
 * Only the main thread may load one. */
const struct module *module_load(enum middleware_id id, struct error *error);

/* Whether the part is a module whose file is in one of those places. */
bool module_is_installed(enum part part);

/* Looks for any file in the same places. */
bool module_find_file(const char *name, char path[PATH_MAX]);
