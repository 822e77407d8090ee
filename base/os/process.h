/* Starting child processes, and waiting for them. */
#pragma once

#include "base/error.h"

#include <stdint.h>
#include <sys/types.h>

/* This program, even if its file has been replaced since it started. */
#define PROCESS_SELF "/proc/self/exe"

bool process_parent_is_this_program(void);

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

enum process_state { PROCESS_RUNNING, PROCESS_STOPPED, PROCESS_ENDED };

struct process_status {
    pid_t pid; /* of the child that changed its state; 0 if none did */
    enum process_state state;
    int exit_code, signal; /* of one that has ended; at most one of them is not 0 */
};

enum process_change { PROCESS_END, PROCESS_END_OR_STOP, PROCESS_ANY_CHANGE /* also being continued */ };
enum { PROCESS_ANY_CHILD = -1, PROCESS_NO_WAIT = 0 };

/* Waits for the change until the deadline, which may be PROCESS_NO_WAIT or NEVER, and reaps a child that has ended.
 * Signals do not cut the wait short. A child that does not exist counts as ended. */
struct process_status process_wait(pid_t pid, enum process_change change, uint64_t deadline_ns);

/* Waits for the child's end, and kills it if that takes longer than the limit. */
struct process_status process_wait_or_kill(pid_t pid, uint64_t limit_ns);

static inline bool process_failed(struct process_status status)
{
    return status.exit_code != 0 || status.signal != 0;
}

/* Sends the signal and then SIGCONT, since a stopped process would not act on it. */
void process_signal(pid_t pid, int number);

/* A file in memory for a child's messages, and the start of what it holds. */
int process_log_open(void);
void process_log_read(int log, char *text, size_t capacity);
