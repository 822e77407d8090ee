/* What `ddsweep tune` is asked to do. All that can be refused is refused here, before the first trial. */
#pragma once

#include "cli/config/settings.h"
#include "cli/options/command_line.h"
#include "tune/goal.h"

struct request {
    const struct arguments *arguments;
    struct settings *settings; /* of one trial of the start */
    struct command_line test;  /* that trial's command, without its settings file and the length that tune chooses */
    struct goal goal;
    const char *out;
    uint64_t budget_ns;
    size_t rows;     /* that one trial is expected to have */
    bool has_length; /* the user has said how long a trial is */
};

/* Free it whatever the outcome. */
bool request_read(struct request *request, const struct arguments *arguments, struct error *error);
void request_free(struct request *request);

/* The user's configuration, or NULL. */
static inline const struct user_config *request_start(const struct request *request)
{
    return request->settings->common.middleware.config;
}
