/* `ddsweep credentials`: a folder for the roles of a test that are started by hand. */
#include "transport/security/credentials.h"
#include "cli/commands/commands.h"

#include <errno.h>
#include <string.h>
#include <sys/stat.h>

int command_credentials(const struct arguments *arguments, struct error *error)
{
    const char *folder = arguments->operands[0];
    if (!folder)
        refuse(error, "name the folder to make: ddsweep credentials FOLDER");
    else if (mkdir(folder, 0700) != 0)
        refuse(error, "cannot make %s: %s\n  name a folder that does not exist yet", folder, strerror(errno));
    else if (credentials_make(folder, error))
        printf("Copy %s to each host, keep it private, and give each role: --credentials %s\n", folder, folder);
    return error->exit_code;
}
