#include "cli/launch/remote/ssh.h"

#include "base/number.h"
#include "base/os/clock.h"
#include "base/os/process.h"
#include "base/os/wake.h"
#include "cli/options/command_line.h"
#include "idl/control.h"

#include <limits.h>
#include <poll.h>
#include <stdlib.h>
#include <sys/socket.h>
#include <unistd.h>

/* The remote shell sees only this fixed script and a path. A role's arguments go to the agent as data. */
static char *remote_command(const char *stated)
{
    char own[PATH_MAX] = "";
    if (!stated[0] && readlink(PROCESS_SELF, own, sizeof own - 1) < 0)
        own[0] = '\0';
    struct command_line line = {0};
    command_line_add(&line, "sh");
    command_line_add(&line, "-c");
    command_line_add(&line, "%sexec \"$0\" " AGENT_COMMAND,
                     stated[0] ? "" : "test -x \"$0\" || exec ddsweep " AGENT_COMMAND "; ");
    bool at_home = strncmp(stated, "~/", 2) == 0; /* where a session starts */
    command_line_add(&line, "%s%s", at_home ? "." : "", stated[0] ? stated + at_home : own);
    char *text = command_line_quote(&line);
    command_line_free(&line);
    return text;
}

bool ssh_start(struct ssh *ssh, const char *host, const struct ssh_setup *setup, struct error *error)
{
    int ends[2];
    *ssh = (struct ssh){host, .log = process_log_open(), .wire = {-1, -1, setup->timeout_ns}};
    if (socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends) != 0)
        return fail(error, "cannot open a socket for ssh\n  raise `ulimit -n`");
    struct command_line line = {0};
    for (const char *word = setup->command + strspn(setup->command, " "); *word; word += strspn(word, " ")) {
        size_t length = strcspn(word, " ");
        command_line_add(&line, "%.*s", (int)length, word);
        word += length;
    }
    /* Many sessions start at once and in the background, so none can ask for a password. */
    char *command = remote_command(setup->remote_path);
    const char *rest[] = {"-T", "-o", "BatchMode=yes", "--", host, command};
    for (size_t i = 0; i < COUNT_OF(rest); i++)
        command_line_add(&line, "%s", rest[i]);
    pid_t pid = process_start(
        &(struct process_setup){line.words[0], line.words, ends[1], ssh->log, PROCESS_BACKGROUND, ends[1]}, error);
    ssh->pid = pid > 0 ? pid : 0;
    ssh->wire.in = ssh->wire.out = ends[0];
    close(ends[1]);
    command_line_free(&line);
    free(command);
    return pid > 0;
}

static void await_end(struct ssh *ssh, uint64_t limit_ns)
{
    if (ssh->pid)
        ssh->status = process_wait_or_kill(ssh->pid, limit_ns);
    ssh->pid = 0;
}

static bool hint_what_it_said(const struct ssh *ssh, struct error *error)
{
    char said[600];
    process_log_read(ssh->log, said, sizeof said);
    if (text_trim(said)[0])
        error_hint(error, "it said: %s", text_trim(said));
    return false;
}

static bool fail_to_start(struct ssh *ssh, struct error *error)
{
    char said[64];
    await_end(ssh, SECOND);
    int code = ssh->status.signal ? -1 : ssh->status.exit_code;
    process_log_read(ssh->log, said, sizeof said);
    if (strncmp(said, "cannot run", 10) == 0)
        fail(error, "--hosts needs ssh, which is not in PATH\n  install openssh-client, or name another with --ssh");
    else if (code == 126 || code == 127)
        fail(error, "%s has no ddsweep that runs\n  install it there, or name it with --remote-path", ssh->host);
    else if (code == EXIT_USAGE)
        fail(error, "the ddsweep on %s is an older version\n  install this one there, or name it with --remote-path",
             ssh->host);
    else if (code < 0)
        fail(error, "%s did not answer ssh within %s\n  check that `ssh %s` works, or raise --timeout", ssh->host,
             duration_label(ssh->wire.timeout_ns).text, ssh->host);
    else
        fail(error, "%s %s\n  `ssh %s` must work without a question: use a key, and accept the host's own once",
             code == 255 ? "cannot log in to" : "cannot start ddsweep on", ssh->host, ssh->host);
    return hint_what_it_said(ssh, error);
}

bool ssh_greet(struct ssh *ssh, struct error *error)
{
    char line[64] = "", next;
    for (uint64_t deadline_ns = clock_now_ns() + ssh->wire.timeout_ns; wake_check(error);) {
        bool waiting = poll(&(struct pollfd){ssh->wire.in, POLLIN}, 1, 100) <= 0;
        if (clock_now_ns() >= deadline_ns || (!waiting && !wire_read(&ssh->wire, &next, 1)))
            return fail_to_start(ssh, error);
        if (!waiting && next != '\n') {
            TEXT_APPEND(line, "%c", next);
        } else if (!waiting && strncmp(line, AGENT_GREETING, strlen(AGENT_GREETING)) == 0) {
            unsigned long protocol = strtoul(line + strlen(AGENT_GREETING), NULL, 10);
            return protocol == ddsweep_PROTOCOL || fail(error,
                                                        "the ddsweep on %s speaks protocol %lu, and this one speaks "
                                                        "%u\n  install the same version on every host",
                                                        ssh->host, protocol, ddsweep_PROTOCOL);
        } else if (!waiting) {
            line[0] = '\0';
        }
    }
    return false;
}

bool ssh_fail_lost(struct ssh *ssh, struct error *error)
{
    await_end(ssh, 200 * MILLISECOND);
    fail(error, "the ssh connection to %s was lost; what ran there ends by itself", ssh->host);
    return hint_what_it_said(ssh, error);
}

void ssh_close(struct ssh *ssh)
{
    if (ssh->wire.in >= 0)
        shutdown(ssh->wire.in, SHUT_WR);
    await_end(ssh, 2 * SECOND);
    if (ssh->wire.in >= 0)
        close(ssh->wire.in);
    close(ssh->log);
}
