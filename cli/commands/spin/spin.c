#include "cli/commands/spin/spin.h"

#include "cli/commands/spin/observer.h"
#include "transport/cyclone/internals/spin/environment.h"
#include "transport/modules/module.h"

#include <errno.h>
#include <inttypes.h>
#include <limits.h>
#include <signal.h>
#include <stdlib.h>
#include <unistd.h>

/* As a shell's. */
enum { EXIT_CANNOT_RUN = 126, EXIT_NOT_FOUND = 127 };

static bool preload_library(struct error *error)
{
    char found[PATH_MAX], path[PATH_MAX];
    if (!module_find_file(SPIN_LIBRARY, found) || !realpath(found, path))
        return refuse(error,
                      SPIN_LIBRARY " is neither beside this program nor installed with it\n"
                                   "  install ddsweep whole, or name the library's folder in DDSWEEP_MODULE_PATH");
    if (strpbrk(path, " :$"))
        return refuse(error,
                      "LD_PRELOAD cannot name %s, for its space, colon or dollar sign\n"
                      "  copy it to another folder, and name that in DDSWEEP_MODULE_PATH",
                      path);
    /* Ours comes first, so that it polls through a kernel-bypass preload. */
    const char *others = getenv("LD_PRELOAD");
    char *list;
    if (asprintf(&list, "%s%s%s", path, others ? ":" : "", others ? others : "") < 0)
        return fail(error, "out of memory");
    setenv("LD_PRELOAD", list, 1);
    free(list);
    return true;
}

int command_spin(const struct arguments *arguments, struct error *error)
{
    char *const *command = arguments->trailing;
    if (!command || !command[0]) {
        refuse(error, "name the command to run: ddsweep spin [--for DURATION] -- COMMAND...");
        return error->exit_code;
    }
    if (!preload_library(error))
        return error->exit_code;
    struct label duration;
    TEXT_FORMAT(duration.text, "%" PRIu64 "ns", number_of(arguments, OPTION_FOR));
    setenv(SPIN_FOR_VARIABLE, duration.text, 1);
    pid_t observer = observer_start(error);
    if (observer < 0)
        return error->exit_code;
    execvp(command[0], command);
    int cause = errno;
    kill(observer, SIGKILL);
    error_set(error, cause == ENOENT ? EXIT_NOT_FOUND : EXIT_CANNOT_RUN,
              "cannot run %s: %s\n  give a program in PATH, or its path", command[0], strerror(cause));
    return error->exit_code;
}
