/* What passes over an ssh session between this ddsweep and the agent that it started at the other end. */
#pragma once

#include "base/error.h"

#include <stddef.h>
#include <stdint.h>

/* The program's main must hand these two commands to agent_run and remote_proxy_run. */
#define AGENT_COMMAND "agent"
#define REMOTE_PROXY_COMMAND "via"
int agent_run(void);
int remote_proxy_run(char **words, struct error *error);

/* The agent's first line, which ends with its protocol. A login script may print before it. It never changes. */
#define AGENT_GREETING "ddsweep agent "

enum frame_kind {
    FRAME_BEAT = 'B',
    FRAME_PROBE = 'P',  /* the --nic, if any; and back, the host's address or, after a '!', why there is none */
    FRAME_FILE = 'F',   /* a relative path, a NUL, and more of that file */
    FRAME_WORD = 'W',   /* of the command line */
    FRAME_GO = 'G',     /* the timeout, in decimal nanoseconds */
    FRAME_SIGNAL = 'S', /* a byte for the signal, and one for its value */
    FRAME_OUTPUT = 'O',
    FRAME_ERRORS = 'E',
    FRAME_EXIT = 'X', /* a byte for the exit code, and one for the signal */
};

enum { FRAME_BYTES = 60 << 10 };

struct frame {
    char kind;
    size_t length;
    char bytes[FRAME_BYTES + 1]; /* and a NUL */
};

struct wire {
    int in, out;
    uint64_t timeout_ns;
    uint64_t heard_ns, sent_ns;
};

/* Each is false once the other end has gone, or has stalled for the timeout. */
bool wire_send(struct wire *wire, enum frame_kind kind, const void *bytes, size_t length);
bool wire_receive(struct wire *wire, struct frame *frame);
bool wire_read(struct wire *wire, void *bytes, size_t length);

/* Sends a sign of life if it is time to, and says whether the other end still gives them. */
bool wire_keep_alive(struct wire *wire);

/* A file that cannot be read is not sent, which the role at the other end then reports. */
bool wire_send_file(struct wire *wire, const char *path, const char *name);
bool wire_send_folder(struct wire *wire, const char *path, const char *name);
