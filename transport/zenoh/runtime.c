#include "transport/zenoh/runtime.h"

#include "transport/modules/imports.h"
#include "transport/zenoh/policies.h"
#include "transport/zenoh/user_file.h"

#include <stdlib.h>
#include <sys/param.h>

/* A third of the tuned queue. */
enum { LARGEST_QUEUED_WHOLE = 256 << 10 };

/* Global, as Zenoh's runtime is. */
static enum { UNDECIDED, SEPARATE, SHARED } choice;

/* In a closed loop each end has one sample under way. */
static bool queue_cannot_fill(const struct link_spec *spec)
{
    const struct link_config *config = &spec->config;
    return !config->streaming && !config->connections && !spec->middleware.has_loads &&
           (policies_share_memory(spec) || MAX(config->max_size, config->run_max_size) <= LARGEST_QUEUED_WHOLE);
}

static bool user_shapes_queue(const struct link_spec *spec)
{
    const struct user_file *file = user_file_of(spec);
    return user_file_mentions(file, "queue") || user_file_mentions(file, "batch_size") ||
           user_file_mentions(file, "lowlatency") || user_file_mentions(file, "express");
}

bool runtime_is_shared(const struct link_spec *spec)
{
    if (choice != UNDECIDED)
        return choice == SHARED;
    return spec->middleware.preset == PRESET_TUNED && !getenv(RUNTIME_VARIABLE) && !user_shapes_queue(spec) &&
           queue_cannot_fill(spec);
}

/* setenv is not safe once other threads run. */
static const char *read_variable(const char *name)
{
    return text_is(name, RUNTIME_VARIABLE) ? RUNTIME_SHARED : getenv(name);
}

bool runtime_choose(const struct link_spec *spec, struct error *error)
{
    if (choice == UNDECIDED) {
        bool shares = runtime_is_shared(spec) &&
                      imports_redirect((any_function *)z_open, "getenv", (any_function *)read_variable);
        choice = shares ? SHARED : SEPARATE;
    }
    return choice == SEPARATE || queue_cannot_fill(spec) ||
           fail(error, "this process has set Zenoh's threads up for one sample at a time, and cannot now stream\n"
                       "  give --preset stock, or export " RUNTIME_VARIABLE "='()'");
}
