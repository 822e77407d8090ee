/* One ssh session to an agent on another host, with the user's own ssh configuration. */
#pragma once

#include "base/os/process.h"
#include "cli/launch/remote/frames.h"

#include <sys/types.h>

/* What --ssh, --remote-path and --timeout say. The path is empty for the default. */
struct ssh_setup {
    const char *command, *remote_path;
    uint64_t timeout_ns;
};

struct ssh {
    const char *host;
    pid_t pid; /* 0 once it has ended */
    struct process_status status;
    int log;
    struct wire wire;
};

/* It does not wait. Close the session whatever the outcome. */
bool ssh_start(struct ssh *ssh, const char *host, const struct ssh_setup *setup, struct error *error);

/* Waits for the agent. The error names the host and what is wrong there. */
bool ssh_greet(struct ssh *ssh, struct error *error);

/* Explains that a session has broken off, and returns false. */
bool ssh_fail_lost(struct ssh *ssh, struct error *error);
void ssh_close(struct ssh *ssh);
