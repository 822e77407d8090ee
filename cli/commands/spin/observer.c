#include "cli/commands/spin/observer.h"

#include "base/text.h"
#include "transport/cyclone/internals/spin/environment.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/prctl.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <sys/wait.h>
#include <unistd.h>

/* How often it looks for the command's end on a kernel that has no pidfd_open. */
enum { CHECK_MS = 50 };

#define SAW_NO_CYCLONE                                                                                                 \
    "polling never took effect: the command did not run Cyclone DDS as a shared library\n"                             \
    "  for ROS 2, set RMW_IMPLEMENTATION=rmw_cyclonedds_cpp; sudo and setuid programs drop LD_PRELOAD"

/* Whoever reads the command's pipes must see them close when the command closes them. */
static void close_all_but(int events, int command)
{
    DIR *open_ones = opendir("/proc/self/fd");
    if (!open_ones)
        return;
    for (struct dirent *entry = readdir(open_ones); entry; entry = readdir(open_ones)) {
        int each = (int)strtol(entry->d_name, NULL, 10);
        if (each != STDERR_FILENO && each != events && each != command && each != dirfd(open_ones))
            close(each);
    }
    closedir(open_ones);
}

static _Noreturn void observe(int events, int command, pid_t command_id)
{
    prctl(PR_SET_NAME, "ddsweep-spin");
    close_all_but(events, command);
    const char *verdict = SAW_NO_CYCLONE;
    for (bool has_ended = false; !has_ended;) {
        struct pollfd awaited[] = {{command, POLLIN}, {events, POLLIN}};
        poll(awaited, COUNT_OF(awaited), command < 0 ? CHECK_MS : -1);
        has_ended = command < 0 ? kill(command_id, 0) != 0 && errno == ESRCH : awaited[0].revents != 0;
        for (char event; read(events, &event, 1) == 1;) {
            if (event != SPIN_FOUND_CYCLONE)
                _exit(EXIT_OK);
            verdict = SPIN_SAW_NO_SAMPLE;
        }
    }
    dprintf(STDERR_FILENO, "ddsweep spin: %s\n", verdict);
    _exit(EXIT_OK);
}

/* Through a child that ends at once, in a session that the terminal's signals do not reach. */
static pid_t fork_observer(int events)
{
    int ids[2];
    if (pipe2(ids, O_CLOEXEC) != 0)
        return -1;
    pid_t command_id = getpid(), observer = -1;
    int command = (int)syscall(SYS_pidfd_open, command_id, 0);
    pid_t child = fork();
    if (child == 0) {
        setsid();
        observer = fork();
        if (observer == 0)
            observe(events, command, command_id);
        _exit(write(ids[1], &observer, sizeof observer) < 0);
    }
    close(ids[1]);
    if (child > 0 && read(ids[0], &observer, sizeof observer) != sizeof observer)
        observer = -1;
    if (child > 0)
        waitpid(child, NULL, 0);
    close(ids[0]);
    if (command >= 0)
        close(command);
    return observer;
}

/* One descriptor for both ends, so that the pipe never reads as closed between two reports. */
static int open_events(void)
{
    int ends[2];
    if (pipe2(ends, O_CLOEXEC) != 0)
        return -1;
    struct label path;
    TEXT_FORMAT(path.text, "/proc/self/fd/%d", ends[0]);
    int events = open(path.text, O_RDWR | O_NONBLOCK | O_CLOEXEC);
    close(ends[0]);
    close(ends[1]);
    return events;
}

pid_t observer_start(struct error *error)
{
    struct stat status;
    int events = open_events();
    pid_t observer = events >= 0 && fstat(events, &status) == 0 ? fork_observer(events) : -1;
    if (observer < 0) {
        fail(error, "cannot start a process to watch the command: %s\n  preload " SPIN_LIBRARY " by hand",
             strerror(errno));
    } else {
        struct label destination;
        TEXT_FORMAT(destination.text, "%llu:/proc/%d/fd/%d", (unsigned long long)status.st_ino, observer, events);
        setenv(SPIN_REPORT_VARIABLE, destination.text, 1);
    }
    if (events >= 0)
        close(events);
    return observer;
}
