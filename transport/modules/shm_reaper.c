#include "transport/modules/shm_reaper.h"

#include "base/text.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <spawn.h>
#include <sys/socket.h>
#include <unistd.h>

/* The last `exit` keeps the shell from becoming rm, so the reaper keeps its name until the files are gone. */
#define SCRIPT "while IFS= read -r name; do set -- \"$@\" \"/dev/shm/$name\"; done; rm -f -- \"$@\"; exit"

/* Global because a library asks for files through the C library, which takes no context argument. */
static int reaper_input = -1;

/* Not by fork, after which each page of this process would fault once more, perhaps while it is being timed. The reaper
 * has a session of its own, so a signal to the run's process group does not reach it. */
static int spawn(int input)
{
    char *const argv[] = {"ddsweep-shm-reaper", "-c", SCRIPT, "ddsweep-shm-reaper", NULL};
    char *const no_variables[] = {NULL};
    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    posix_spawn_file_actions_adddup2(&actions, input, STDIN_FILENO);
    posix_spawn_file_actions_addopen(&actions, STDOUT_FILENO, "/dev/null", O_WRONLY, 0);
    posix_spawn_file_actions_adddup2(&actions, STDOUT_FILENO, STDERR_FILENO);
    posix_spawn_file_actions_addclosefrom_np(&actions, STDERR_FILENO + 1);
    posix_spawnattr_t attributes;
    posix_spawnattr_init(&attributes);
    posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETSID);
    int cause = posix_spawn(NULL, "/bin/sh", &actions, &attributes, argv, no_variables);
    posix_spawnattr_destroy(&attributes);
    posix_spawn_file_actions_destroy(&actions);
    return cause;
}

bool shm_reaper_start(struct error *error)
{
    if (reaper_input >= 0)
        return true;
    int ends[2];
    if (socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends) != 0)
        return fail(error, "cannot prepare to clear shared memory away: %s", strerror(errno));
    int cause = spawn(ends[0]);
    close(ends[0]);
    if (cause) {
        close(ends[1]);
        return fail(error, "cannot start /bin/sh, which would clear shared memory away: %s", strerror(cause));
    }
    reaper_input = ends[1];
    return true;
}

void shm_reaper_add(const char *name)
{
    char line[NAME_MAX + 2];
    name += strspn(name, "/");
    if (reaper_input < 0 || strpbrk(name, "/\n") || strlen(name) > NAME_MAX)
        return;
    TEXT_FORMAT(line, "%s\n", name);
    send(reaper_input, line, strlen(line), MSG_NOSIGNAL);
}
