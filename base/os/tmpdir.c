#include "base/os/tmpdir.h"

#include "base/text.h"

#include <errno.h>
#include <ftw.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

static int remove_entry(const char *path, const struct stat *status, int kind, struct FTW *place)
{
    (void)status, (void)kind, (void)place;
    remove(path);
    return 0;
}

static void remove_all(const char *path)
{
    nftw(path, remove_entry, 8, FTW_DEPTH | FTW_PHYS | FTW_MOUNT);
}

/* A byte on the leash dismisses it. The end of the file means that the owner and its children have all gone. */
_Noreturn static void be_janitor(const char *path, int leash)
{
    sigset_t all;
    sigfillset(&all);
    sigprocmask(SIG_SETMASK, &all, NULL);
    setsid();
    prctl(PR_SET_NAME, "ddsweep-janitor");
    dup2(leash, STDIN_FILENO);
    closefrom(STDIN_FILENO + 1);
    if (read(STDIN_FILENO, &(char){0}, 1) == 0)
        remove_all(path);
    _exit(EXIT_OK);
}

/* Without one the folder still serves, and only a SIGKILL leaves it behind. */
static void hire_janitor(struct scratch *scratch)
{
    int ends[2];
    if (pipe(ends) != 0)
        return;
    pid_t janitor = fork();
    if (janitor == 0)
        be_janitor(scratch->path, ends[0]);
    close(ends[0]);
    if (janitor < 0) {
        close(ends[1]);
        return;
    }
    scratch->janitor = janitor;
    scratch->leash = ends[1];
}

bool scratch_make(struct scratch *scratch, const char *parent, struct error *error)
{
    const char *usual = getenv("TMPDIR");
    parent = parent ? parent : usual && usual[0] == '/' ? usual : "/tmp";
    *scratch = (struct scratch){""};
    TEXT_FORMAT(scratch->path, "%s/ddsweep-XXXXXX", parent);
    if (mkdtemp(scratch->path)) {
        hire_janitor(scratch);
        return true;
    }
    scratch->path[0] = '\0';
    return fail(error, "cannot make a temporary folder in %s: %s\n  set TMPDIR to a folder that you may write to",
                parent, strerror(errno));
}

void scratch_remove(struct scratch *scratch)
{
    if (scratch->path[0])
        remove_all(scratch->path);
    if (scratch->janitor) {
        if (write(scratch->leash, "", 1) == 1 && kill(scratch->janitor, SIGCONT) == 0)
            waitpid(scratch->janitor, NULL, 0);
        close(scratch->leash);
    }
    *scratch = (struct scratch){""};
}
