#include "cli/output/standard_output.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

/* The C library remembers that a write to stdout failed, but not why. */
static int first_errno;

static ssize_t write_all(void *unused, const char *bytes, size_t length)
{
    (void)unused;
    size_t done = 0;
    while (done < length && !first_errno) {
        ssize_t written = write(STDOUT_FILENO, bytes + done, length - done);
        if (written >= 0)
            done += (size_t)written;
        else if (errno == EAGAIN) /* the parent has left it non-blocking */
            poll(&(struct pollfd){STDOUT_FILENO, POLLOUT}, 1, -1);
        else if (errno != EINTR)
            first_errno = errno;
    }
    return (ssize_t)done;
}

/* The next file or socket to be opened would take a closed one's number, and get the tables written into it. */
static void occupy_closed_descriptors(void)
{
    for (int descriptor = STDIN_FILENO; descriptor <= STDERR_FILENO; descriptor++)
        if (fcntl(descriptor, F_GETFD) < 0 && open("/dev/null", O_RDONLY) < 0)
            return;
}

void standard_output_watch(void)
{
    occupy_closed_descriptors();
    FILE *watched = fopencookie(NULL, "w", (cookie_io_functions_t){.write = write_all});
    if (!watched)
        return;
    if (isatty(STDOUT_FILENO))
        setvbuf(watched, NULL, _IOLBF, 0);
    stdout = watched;
}

int standard_output_finish(int exit_code, struct error *error)
{
    if (fflush(stdout) == 0 && !ferror(stdout))
        return exit_code;
    const char *cause = strerror(first_errno ? first_errno : EIO);
    if (error_is_set(error))
        error_hint(error, "also, cannot write to standard output: %s", cause);
    else
        fail(error, "cannot write to standard output: %s\n  what was printed is incomplete; send it elsewhere", cause);
    return exit_code == EXIT_OK || exit_code == EXIT_THRESHOLD ? EXIT_FAILED : exit_code;
}
