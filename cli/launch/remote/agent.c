/* The far end of an ssh session: runs one role in a folder of its own, and lives no longer than the session. */
#include "base/memory.h"
#include "base/os/clock.h"
#include "base/os/net.h"
#include "base/os/process.h"
#include "base/os/tmpdir.h"
#include "base/os/wake.h"
#include "cli/launch/remote/frames.h"
#include "cli/options/command_line.h"
#include "cli/options/options.h"
#include "idl/control.h"
#include "transport/shm/roudi_supervisor.h"

#include <fcntl.h>
#include <poll.h>
#include <stdio.h>
#include <sys/stat.h>
#include <unistd.h>

struct agent {
    struct wire wire;
    struct frame frame;
    struct command_line line;
    pid_t role;
};

/* Without a --nic, the address is the one that ssh came to. */
static void answer_probe(struct agent *agent, const char *nic)
{
    struct error problem = {0};
    struct interface interface;
    char address[64] = "", answer[sizeof problem.text + 1];
    const char *connection = getenv("SSH_CONNECTION");
    if (nic[0] && interface_find(nic, &interface, &problem))
        TEXT_COPY(address, address_label(address_family(&interface.v4) ? &interface.v4 : &interface.v6).text);
    else if (!nic[0] && (!connection || sscanf(connection, "%*s %*s %63[^% ]", address) != 1))
        fail(&problem, "ssh did not say which address it came to\n  name the interface with --nic");
    TEXT_FORMAT(answer, "%s%s", error_is_set(&problem) ? "!" : "", error_is_set(&problem) ? problem.text : address);
    wire_send(&agent->wire, FRAME_PROBE, answer, strlen(answer));
}

/* The path in the frame is OPTION/FILE. */
static bool keep_file(struct frame *frame)
{
    char *slash = strchr(frame->bytes, '/');
    size_t start = strlen(frame->bytes) + 1;
    if (!slash || start > frame->length || frame->bytes[0] == '.' || slash == frame->bytes || strchr(slash + 1, '/'))
        return false;
    *slash = '\0';
    mkdir(frame->bytes, 0700);
    *slash = '/';
    if (!slash[1])
        return true;
    int file = open(frame->bytes, O_WRONLY | O_CREAT | O_APPEND | O_CLOEXEC, 0600);
    bool kept =
        file >= 0 && write(file, frame->bytes + start, frame->length - start) == (ssize_t)(frame->length - start);
    if (file >= 0)
        close(file);
    return kept;
}

static bool take_job(struct agent *agent, struct error *error)
{
    struct frame *frame = &agent->frame;
    while (wake_check(error) && wire_receive(&agent->wire, frame)) {
        if (frame->kind == FRAME_PROBE)
            answer_probe(agent, frame->bytes);
        else if (frame->kind == FRAME_WORD)
            command_line_add(&agent->line, "%s", frame->bytes);
        else if (frame->kind == FRAME_FILE && !keep_file(frame))
            return fail(error, "cannot keep %s in a temporary folder; is the disk full?", frame->bytes);
        if (frame->kind == FRAME_GO) {
            agent->wire.timeout_ns = strtoull(frame->bytes, NULL, 10);
            return agent->wire.timeout_ns && agent->line.count > 1;
        }
    }
    return false;
}

static bool pass_output(struct agent *agent, struct pollfd *pipe, enum frame_kind kind)
{
    ssize_t length = pipe->revents ? read(pipe->fd, agent->frame.bytes, FRAME_BYTES) : -1;
    if (length == 0) {
        close(pipe->fd);
        pipe->fd = -1;
    }
    return length <= 0 || wire_send(&agent->wire, kind, agent->frame.bytes, (size_t)length);
}

/* False if the session is lost before the role has closed its output. */
static bool relay(struct agent *agent, int output, int errors)
{
    struct pollfd ends[] = {{agent->wire.in, POLLIN}, {output, POLLIN}, {errors, POLLIN}};
    const struct frame *frame = &agent->frame;
    while (ends[1].fd >= 0 || ends[2].fd >= 0) {
        if (poll(ends, COUNT_OF(ends), (int)(agent->wire.timeout_ns / 4 / MILLISECOND)) < 0)
            ends[0].revents = ends[1].revents = ends[2].revents = 0;
        if (!wake_check(&(struct error){0}) || (ends[0].revents && !wire_receive(&agent->wire, &agent->frame)))
            return false;
        if (ends[0].revents && frame->kind == FRAME_SIGNAL && frame->length == 2)
            sigqueue(agent->role, frame->bytes[0], (union sigval){.sival_int = (uint8_t)frame->bytes[1]});
        if (!pass_output(agent, &ends[1], FRAME_OUTPUT) || !pass_output(agent, &ends[2], FRAME_ERRORS) ||
            !wire_keep_alive(&agent->wire))
            return false;
    }
    return true;
}

static struct process_status end_role(pid_t role, bool connected)
{
    if (!connected)
        process_signal(role, SIGTERM);
    struct process_status status = process_wait_or_kill(role, 5 * SECOND);
    roudi_supervisor_await_exit(3 * SECOND);
    return status;
}

static void run_role(struct agent *agent, struct error *error)
{
    int output[2] = {-1, -1}, errors[2] = {-1, -1}, nothing = open("/dev/null", O_RDONLY | O_CLOEXEC);
    if (pipe2(output, O_CLOEXEC) != 0 || pipe2(errors, O_CLOEXEC) != 0)
        return;
    struct process_setup role = {PROCESS_SELF, agent->line.words, output[1], errors[1], PROCESS_BACKGROUND, nothing};
    agent->role = process_start(&role, error);
    if (agent->role < 0)
        return;
    close(output[1]);
    close(errors[1]);
    bool connected = relay(agent, output[0], errors[0]);
    struct process_status status = end_role(agent->role, connected);
    for (enum option_id id = 0; connected && id < OPTION_COUNT; id++)
        if (options[id].type == TYPE_OUTPUT_FILE)
            connected = wire_send_folder(&agent->wire, options[id].name, options[id].name);
    if (connected)
        wire_send(&agent->wire, FRAME_EXIT, (uint8_t[]){(uint8_t)status.exit_code, (uint8_t)status.signal}, 2);
}

int agent_run(void)
{
    struct agent *agent = allocate_scratch(sizeof *agent);
    struct tmpdir folder = {""};
    struct error error = {0};
    agent->wire = (struct wire){STDIN_FILENO, STDOUT_FILENO, 30 * SECOND};
    if (tmpdir_make(&folder, NULL, &error) && chdir(folder.path) == 0) {
        printf("\n" AGENT_GREETING "%u\n", ddsweep_PROTOCOL);
        fflush(stdout);
        if (take_job(agent, &error))
            run_role(agent, &error);
    }
    tmpdir_remove(&folder);
    if (error_is_set(&error))
        fprintf(stderr, "%s\n", error.text);
    command_line_free(&agent->line);
    free(agent);
    return error.exit_code;
}
