#include "base/os/tmpdir.h"

#include "base/os/clock.h"
#include "base/os/process.h"
#include "base/text.h"

#include <errno.h>
#include <ftw.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/prctl.h>
#include <unistd.h>

static int remove_entry(const char *path, const struct stat *status, int kind, struct FTW *position)
{
    (void)status, (void)kind, (void)position;
    remove(path);
    return 0;
}

static void remove_all(const char *path)
{
    nftw(path, remove_entry, 8, FTW_DEPTH | FTW_PHYS | FTW_MOUNT);
}

/* A byte on the pipe tells the reaper just to exit. End of file means that the owner and all its children have ended.
 */
_Noreturn static void run_reaper(const char *path, int reaper_pipe)
{
    sigset_t all;
    sigfillset(&all);
    sigprocmask(SIG_SETMASK, &all, NULL);
    setsid();
    prctl(PR_SET_NAME, "ddsweep-janitor");
    dup2(reaper_pipe, STDIN_FILENO);
    closefrom(STDIN_FILENO + 1);
    if (read(STDIN_FILENO, &(char){0}, 1) == 0)
        remove_all(path);
    _exit(EXIT_OK);
}

/* Without a reaper the folder is still usable, and only a SIGKILL leaves it behind. */
static void start_reaper(struct tmpdir *tmpdir)
{
    int ends[2];
    if (pipe(ends) != 0)
        return;
    pid_t reaper = fork();
    if (reaper == 0)
        run_reaper(tmpdir->path, ends[0]);
    close(ends[0]);
    if (reaper < 0) {
        close(ends[1]);
        return;
    }
    tmpdir->reaper = reaper;
    tmpdir->reaper_pipe = ends[1];
}

bool tmpdir_make(struct tmpdir *tmpdir, const char *parent, struct error *error)
{
    const char *usual = getenv("TMPDIR");
    if (!parent)
        parent = usual && usual[0] == '/' ? usual : "/tmp";
    *tmpdir = (struct tmpdir){""};
    TEXT_FORMAT(tmpdir->path, "%s/ddsweep-XXXXXX", parent);
    if (mkdtemp(tmpdir->path)) {
        start_reaper(tmpdir);
        return true;
    }
    tmpdir->path[0] = '\0';
    return fail(error, "cannot make a temporary folder in %s: %s\n  set TMPDIR to a folder that you may write to",
                parent, strerror(errno));
}

void tmpdir_remove(struct tmpdir *tmpdir)
{
    if (tmpdir->path[0])
        remove_all(tmpdir->path);
    if (tmpdir->reaper) {
        if (write(tmpdir->reaper_pipe, "", 1) == 1 && kill(tmpdir->reaper, SIGCONT) == 0)
            process_wait(tmpdir->reaper, PROCESS_END, NEVER);
        close(tmpdir->reaper_pipe);
    }
    *tmpdir = (struct tmpdir){""};
}
