#include "transport/shm/roudi_daemon.h"

#include "base/memory.h"
#include "transport/shm/roudi_supervisor.h"

#include <errno.h>
#include <libgen.h>
#include <link.h>
#include <stdlib.h>
#include <sys/socket.h>
#include <sys/un.h>
#include <unistd.h>

int roudi_status(void)
{
    struct sockaddr_un address = {.sun_family = AF_UNIX, .sun_path = ROUDI_SOCKET};
    int probe = socket(AF_UNIX, SOCK_DGRAM | SOCK_CLOEXEC, 0);
    int status = connect(probe, (struct sockaddr *)&address, sizeof address) == 0 ? 0 : errno;
    close(probe);
    return status;
}

static int copy_path_of_iceoryx(struct dl_phdr_info *library, size_t size, void *path)
{
    (void)size;
    return strstr(library->dlpi_name, "/libiceoryx_posh.so") && realpath(library->dlpi_name, path);
}

static bool find_beside_library(char path[PATH_MAX])
{
    static const char *const ways_to_prefix[] = {"..", "../.."}; /* from lib, and from lib/x86_64-linux-gnu */
    char library[PATH_MAX];
    if (!dl_iterate_phdr(copy_path_of_iceoryx, library))
        return false;
    const char *folder = dirname(library);
    for (size_t i = 0; i < COUNT_OF(ways_to_prefix); i++) {
        char candidate[PATH_MAX];
        TEXT_FORMAT(candidate, "%s/%s/bin/" ROUDI_PROGRAM, folder, ways_to_prefix[i]);
        if (access(candidate, X_OK) == 0 && realpath(candidate, path))
            return true;
    }
    return false;
}

static bool find_in_path(char path[PATH_MAX])
{
    for (const char *folders = getenv("PATH"); folders && *folders;) {
        size_t length = strcspn(folders, ":");
        text_format(path, PATH_MAX, "%.*s/" ROUDI_PROGRAM, (int)length, folders);
        if (access(path, X_OK) == 0)
            return true;
        folders += length + (folders[length] == ':');
    }
    return false;
}

/* RouDi turns away a client of any other version, and with ROS 2 on a system, PATH may well lead to another. */
bool roudi_find_program(char path[PATH_MAX])
{
    return find_beside_library(path) || find_in_path(path);
}
