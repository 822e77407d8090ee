#include "transport/shm/stale_files.h"

#include "transport/shm/roudi_supervisor.h"

#include <grp.h>
#include <pwd.h>
#include <stdio.h>
#include <sys/stat.h>
#include <sys/sysmacros.h>
#include <unistd.h>

static bool has_line_with(const char *path, const char *wanted)
{
    FILE *file = fopen(path, "re");
    if (!file)
        return false;
    bool found = false;
    for (char line[512]; !found && fgets(line, sizeof line, file);)
        found = strstr(line, wanted) != NULL;
    fclose(file);
    return found;
}

/* The kernel lists the sockets of this network namespace and the locks of this process namespace, to any user. */
bool roudi_is_running(void)
{
    struct stat lock;
    if (has_line_with("/proc/net/unix", " " ROUDI_SOCKET "\n"))
        return true;
    if (stat(ROUDI_LOCK, &lock) != 0)
        return false;
    struct label file;
    TEXT_FORMAT(file.text, " %02x:%02x:%ju ", major(lock.st_dev), minor(lock.st_dev), (uintmax_t)lock.st_ino);
    return has_line_with("/proc/locks", file.text);
}

/* Returns the file's group, or NULL if it is not another user's. */
static const struct group *add_if_foreign(struct stale_files *found, const char *path)
{
    struct stat status;
    if (lstat(path, &status) != 0 || status.st_uid == geteuid())
        return NULL;
    const struct passwd *user = getpwuid(status.st_uid);
    if (user)
        TEXT_COPY(found->owner, user->pw_name);
    else
        TEXT_FORMAT(found->owner, "user %u", (unsigned)status.st_uid);
    TEXT_APPEND(found->paths, "%s%s", found->paths[0] ? " " : "", path);
    return getgrgid(status.st_gid);
}

/* RouDi names its payload segment after its user's group. */
static void add_payload(struct stale_files *found, const struct group *group)
{
    if (!group)
        return;
    char path[96];
    TEXT_FORMAT(path, "/dev/shm/%s", group->gr_name);
    add_if_foreign(found, path);
}

struct stale_files stale_files_find(void)
{
    struct stale_files found = {"", ""};
    add_if_foreign(&found, ROUDI_SOCKET);
    add_if_foreign(&found, ROUDI_SOCKET ".lock");
    add_if_foreign(&found, ROUDI_LOCK);
    const struct group *group = add_if_foreign(&found, ROUDI_MANAGEMENT);
    bool shares_group = group && group->gr_gid == getegid();
    add_payload(&found, group);
    if (!shares_group)
        add_payload(&found, getgrgid(getegid()));
    return found;
}
