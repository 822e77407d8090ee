/* The commands. Each takes its parsed command line, and leaves any failure in the error for main to print. */
#pragma once

#include "cli/options/arguments.h"

struct command {
    const char *name;
    enum command_id id;
    /* Returns an exit code other than the error's only where a child process has already explained it. */
    int (*run)(struct arguments *arguments, struct error *error);
    const char *operand, *summary, *examples;
    /* Of a whole test: refuses what a run would, and starts nothing. */
    bool (*check)(struct arguments *arguments, struct error *error);
};

/* Ends with a NULL name. */
extern const struct command commands[];

const char *command_name(enum command_id id);

int command_whole(struct arguments *arguments, struct error *error);
int command_throughput(struct arguments *arguments, struct error *error);

/* Any one role, which it hands to one of the next four. */
int command_role(struct arguments *arguments, struct error *error);
int command_publisher(struct arguments *arguments, struct error *error);
int command_subscriber(struct arguments *arguments, struct error *error);
int command_store(struct arguments *arguments, struct error *error);
int command_market(struct arguments *arguments, struct error *error);

int command_report(struct arguments *arguments, struct error *error);
int command_compare(struct arguments *arguments, struct error *error);
int command_run(struct arguments *arguments, struct error *error);
int command_credentials(struct arguments *arguments, struct error *error);
int command_doctor(struct arguments *arguments, struct error *error);
int command_jitter(struct arguments *arguments, struct error *error);
int command_inspect(struct arguments *arguments, struct error *error);

bool command_check_whole(struct arguments *arguments, struct error *error);
bool command_check_market(struct arguments *arguments, struct error *error);
