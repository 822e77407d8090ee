#include "base/os/process.h"

#include "base/os/clock.h"
#include "base/os/resources.h"
#include "base/text.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <signal.h>
#include <stdio.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

/* Run by its own path, a process shows under its own name in `top` and `pgrep`. */
static void exec_self(char *const *argv)
{
    char path[PATH_MAX] = "";
    if (readlink(PROCESS_SELF, path, sizeof path - 1) > 0)
        execv(path, argv); /* fails if the file is gone, since the link then ends in " (deleted)" */
}

_Noreturn static void become(const struct process_setup *setup, pid_t parent, const char *complaint)
{
    signal(SIGTERM, SIG_DFL);
    signal(SIGINT, SIG_DFL);
    if (setup->bond == PROCESS_DETACHED)
        setsid();
    else if (prctl(PR_SET_PDEATHSIG, SIGTERM) != 0 || getppid() != parent)
        _exit(EXIT_FAILED);
    if (setup->bond == PROCESS_BACKGROUND)
        setpgid(0, 0);
    dup2(setup->input, STDIN_FILENO);
    dup2(setup->output, STDOUT_FILENO);
    dup2(setup->errors, STDERR_FILENO);
    /* The user's own descriptors, as from <(...), are for the foreground; a library's sockets are for no child. */
    if (setup->bond == PROCESS_DETACHED) {
        dup2(open("/dev/null", O_RDONLY), STDIN_FILENO);
        closefrom(STDERR_FILENO + 1);
    }
    if (text_is(setup->program, PROCESS_SELF))
        exec_self(setup->argv);
    execvp(setup->program, setup->argv);
    _exit(write(STDERR_FILENO, complaint, strlen(complaint)) < 0 ? EXIT_FAILED : 127);
}

pid_t process_start(const struct process_setup *setup, struct error *error)
{
    char complaint[256];
    TEXT_FORMAT(complaint, "cannot run %s\n", setup->program);
    pid_t parent = getpid(), child = fork();
    if (child == 0)
        become(setup, parent, complaint);
    if (child < 0) {
        int cause = errno;
        fail(error, "cannot start %s: %s", setup->argv[0], strerror(cause));
        if (cause == ENOMEM)
            resources_hint_memory(error);
        else
            resources_hint_threads(error);
    }
    return child;
}

static struct process_status decode_status(pid_t pid, int raw)
{
    if (WIFEXITED(raw))
        return (struct process_status){pid, PROCESS_ENDED, .exit_code = WEXITSTATUS(raw)};
    if (WIFSIGNALED(raw))
        return (struct process_status){pid, PROCESS_ENDED, .signal = WTERMSIG(raw)};
    return (struct process_status){pid, WIFSTOPPED(raw) ? PROCESS_STOPPED : PROCESS_RUNNING};
}

struct process_status process_wait(pid_t pid, enum process_change change, uint64_t deadline_ns)
{
    static const int flags_for[] = {[PROCESS_END_OR_STOP] = WUNTRACED, [PROCESS_ANY_CHANGE] = WUNTRACED | WCONTINUED};
    int flags = flags_for[change];
    if (deadline_ns != NEVER)
        flags |= WNOHANG;
    for (;;) {
        int raw;
        pid_t changed = waitpid(pid, &raw, flags);
        if (changed > 0)
            return decode_status(changed, raw);
        if (changed < 0 && errno != EINTR)
            return (struct process_status){.state = PROCESS_ENDED};
        if (clock_now_ns() >= deadline_ns)
            return (struct process_status){.state = PROCESS_RUNNING};
        clock_sleep_ns(2 * MILLISECOND);
    }
}

struct process_status process_wait_or_kill(pid_t pid, uint64_t limit_ns)
{
    struct process_status status = process_wait(pid, PROCESS_END, clock_now_ns() + limit_ns);
    if (status.state == PROCESS_ENDED)
        return status;
    kill(pid, SIGKILL);
    return process_wait(pid, PROCESS_END, NEVER);
}

void process_signal(pid_t pid, int number)
{
    kill(pid, number);
    kill(pid, SIGCONT);
}

int process_log_open(void)
{
    return memfd_create("log", MFD_CLOEXEC);
}

void process_log_read(int log, char *text, size_t capacity)
{
    ssize_t length = pread(log, text, capacity - 1, 0);
    text[length > 0 ? length : 0] = '\0';
}

bool process_parent_is_this_program(void)
{
    struct stat own, parents;
    struct label path;
    TEXT_FORMAT(path.text, "/proc/%d/exe", (int)getppid());
    return stat(PROCESS_SELF, &own) == 0 && stat(path.text, &parents) == 0 && own.st_dev == parents.st_dev &&
           own.st_ino == parents.st_ino;
}
