/* Starting other processes. */
#pragma once

#include "base/error.h"

#include <sys/types.h>

/* This program, even if its file has been replaced since it started. */
#define PROCESS_SELF "/proc/self/exe"

enum process_bond {
    PROCESS_FOREGROUND, /* hears the terminal's Ctrl-C, and gets SIGTERM when its parent dies */
    PROCESS_BACKGROUND, /* in a group of its own, and gets SIGTERM when its parent dies */
    PROCESS_DETACHED,   /* outlives its parent */
};

struct process_setup {
    const char *program; /* looked for in PATH */
    char *const *argv;
    int output, errors; /* descriptors for its standard output and error */
    enum process_bond bond;
    int input; /* for its standard input; 0 keeps ours */
};

/* Returns -1 on failure. A program that cannot be run says so on `errors` and exits with 127. */
pid_t process_start(const struct process_setup *setup, struct error *error);

/* A file in memory for a child's messages, and the start of what it holds. */
int process_log_open(void);
void process_log_read(int log, char *text, size_t capacity);
