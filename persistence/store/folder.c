#include "persistence/store/folder.h"

#include "base/number.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <libgen.h>
#include <mntent.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#define MARK "ddsweep store, format "
#define CURE "\n  give --store-dir a new or empty folder"

/* The format that the folder's marker file states; 0 if it has none. */
static uint64_t read_format(const char *path)
{
    char name[PATH_MAX], text[64] = "";
    TEXT_FORMAT(name, "%s/format", path);
    int file = open(name, O_RDONLY | O_CLOEXEC | O_NONBLOCK);
    uint64_t format = 0;
    bool marked = file >= 0 && read(file, text, sizeof text - 1) > 0 && strncmp(text, MARK, strlen(MARK)) == 0 &&
                  number_parse(text_trim(text + strlen(MARK)), UNIT_PLAIN, &format);
    if (file >= 0)
        close(file);
    return marked ? format : 0;
}

bool store_folder_is_marked(const char *path)
{
    return read_format(path) != 0;
}

static bool is_store(const char *folder, const char *name, const struct stat *status)
{
    uint64_t number;
    (void)folder;
    return strncmp(name, "store-", 6) == 0 && number_parse(name + 6, UNIT_PLAIN, &number) && S_ISDIR(status->st_mode);
}

/* A store that dies while it starts can leave an empty marker file. */
static bool is_part_of_store(const char *folder, const char *name, const struct stat *status)
{
    return S_ISREG(status->st_mode) && (text_is(name, "format") || text_is(name, "data.mdb")) &&
           (store_folder_is_marked(folder) || (text_is(name, "format") && status->st_size == 0));
}

/* A folder that is not there holds nothing. */
static bool check_entries(const char *path, bool (*belongs)(const char *, const char *, const struct stat *),
                          struct error *error)
{
    DIR *folder = opendir(path);
    if (!folder)
        return errno == ENOENT || refuse(error, "--store-dir: cannot use %s: %s" CURE, path, strerror(errno));
    for (const struct dirent *entry = readdir(folder); entry && !error_is_set(error); entry = readdir(folder)) {
        struct stat status;
        if (!text_is(entry->d_name, ".") && !text_is(entry->d_name, "..") && !text_is(entry->d_name, "lost+found") &&
            (fstatat(dirfd(folder), entry->d_name, &status, AT_SYMLINK_NOFOLLOW) != 0 ||
             !belongs(path, entry->d_name, &status)))
            refuse(error, "--store-dir: %s holds '%s', which is not a store's, so it is left alone" CURE, path,
                   entry->d_name);
    }
    closedir(folder);
    return !error_is_set(error);
}

static bool check_store(const char *path, struct error *error)
{
    uint64_t format = read_format(path);
    if (format > STORE_FORMAT)
        return refuse(error,
                      "%s is a store of format %" PRIu64
                      ", and this ddsweep reads format %d\n  use a newer ddsweep, or another --store-dir",
                      path, format, STORE_FORMAT);
    return check_entries(path, is_part_of_store, error);
}

static bool lock(struct store_folder *folder, struct error *error)
{
    folder->lock = open(folder->path, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    if (folder->lock < 0)
        return refuse(error, "--store-dir: cannot open %s: %s" CURE, folder->path, strerror(errno));
    if (flock(folder->lock, LOCK_EX | LOCK_NB) == 0)
        return true;
    store_folder_close(folder);
    return refuse(error, "%s is in use by a store that is running\n  stop that, or choose another --store-dir",
                  folder->path);
}

static bool check_writable(const char *parent, struct error *error)
{
    char above[PATH_MAX];
    TEXT_COPY(above, parent);
    const char *existing = access(parent, F_OK) == 0 ? parent : dirname(above);
    return (parent[0] && access(existing, W_OK | X_OK) == 0) ||
           refuse(error,
                  "--store-dir: cannot write to '%s': %s\n  name a folder that you may write to, or one directly in "
                  "such a folder",
                  parent, strerror(errno));
}

bool store_folder_check(const char *parent, uint32_t first, uint32_t last, struct error *error)
{
    if (!check_entries(parent, is_store, error) || !check_writable(parent, error))
        return false;
    for (uint32_t number = first; number <= last; number++) {
        struct store_folder folder = {.lock = -1};
        TEXT_FORMAT(folder.path, "%s/store-%u", parent, number);
        if (access(folder.path, F_OK) == 0 && !store_folder_open_existing(&folder, folder.path, error))
            return false;
        store_folder_close(&folder);
    }
    return true;
}

bool store_folder_open_existing(struct store_folder *folder, const char *path, struct error *error)
{
    if (path != folder->path)
        TEXT_COPY(folder->path, path);
    folder->lock = -1;
    return check_store(folder->path, error) && lock(folder, error);
}

static bool write_mark(const struct store_folder *folder, struct error *error)
{
    int file = openat(folder->lock, "format", O_WRONLY | O_CREAT | O_CLOEXEC, 0644);
    bool written = file >= 0 && dprintf(file, MARK "%d\n", STORE_FORMAT) > 0 && fsync(file) == 0;
    if (!written)
        fail(error, "--store-dir: cannot write to %s: %s", folder->path, strerror(errno));
    if (file >= 0)
        close(file);
    return written;
}

bool store_folder_open(struct store_folder *folder, const char *parent, uint32_t number, struct error *error)
{
    folder->lock = -1;
    if (!store_folder_check(parent, number, number, error))
        return false;
    TEXT_FORMAT(folder->path, "%s/store-%u", parent, number);
    if ((mkdir(parent, 0777) != 0 && errno != EEXIST) || (mkdir(folder->path, 0777) != 0 && errno != EEXIST))
        return refuse(error, "--store-dir: cannot make %s: %s" CURE, folder->path, strerror(errno));
    return lock(folder, error) && (store_folder_is_marked(folder->path) || write_mark(folder, error));
}

void store_folder_close(struct store_folder *folder)
{
    if (folder->lock >= 0)
        close(folder->lock);
    folder->lock = -1;
}

/* Returns 0 or an errno. */
static int sync_one(const char *path)
{
    int folder = open(path, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    if (folder < 0)
        return errno;
    int cause = fsync(folder) == 0 ? 0 : errno;
    close(folder);
    return cause;
}

/* Returns 0 or an errno, and leaves in `path` the last folder that it tried. */
static int sync_upwards(char *path, dev_t device)
{
    for (;;) {
        int cause = sync_one(path);
        if (cause || text_is(path, "/"))
            return cause;
        char *slash = strrchr(path, '/');
        slash[slash == path ? 1 : 0] = '\0';
        struct stat above;
        if (stat(path, &above) == 0 && above.st_dev != device)
            return 0;
    }
}

/* A crash can lose a synced file unless its directory entry is synced too, and those of the folders above it. All are
 * synced, since another store, an earlier run or the user may just have made any of them. */
bool store_folder_sync(const char *path, struct error *error)
{
    char current[PATH_MAX];
    struct stat status;
    int own = open(path, O_RDONLY | O_DIRECTORY | O_CLOEXEC), cause;
    if (own >= 0 && fstat(own, &status) == 0 && realpath(path, current)) {
        cause = sync_upwards(current, status.st_dev);
    } else {
        cause = errno;
        TEXT_COPY(current, path);
    }
    /* Some folders may be entered but not read, and some file systems cannot sync a folder alone. */
    if (own >= 0 && (cause == EACCES || cause == EINVAL))
        cause = syncfs(own) == 0 ? 0 : errno;
    if (own >= 0)
        close(own);
    return cause == 0 || fail(error, "--store-sync: cannot sync the folder %s: %s\n  choose another --store-dir",
                              current, strerror(cause));
}

/* The last mount that leads to the path hides any before it. */
struct label store_folder_file_system(const char *path)
{
    struct label type = {"unknown"};
    char real[PATH_MAX];
    struct stat own, mounted;
    FILE *mounts = realpath(path, real) && stat(real, &own) == 0 ? setmntent("/proc/self/mounts", "re") : NULL;
    if (!mounts)
        return type;
    bool on_device = false;
    for (const struct mntent *mount = getmntent(mounts); mount; mount = getmntent(mounts)) {
        size_t length = text_is(mount->mnt_dir, "/") ? 0 : strlen(mount->mnt_dir);
        if (strncmp(real, mount->mnt_dir, length) != 0 || (real[length] != '/' && real[length] != '\0'))
            continue;
        bool same = stat(mount->mnt_dir, &mounted) == 0 && mounted.st_dev == own.st_dev;
        if (same || !on_device)
            TEXT_COPY(type.text, mount->mnt_type);
        on_device |= same;
    }
    endmntent(mounts);
    return type;
}

bool store_folder_make_temporary(struct tmpdir *scratch, struct error *error)
{
    const char *const parents[] = {getenv("TMPDIR"), "/var/tmp", "/tmp", "."};
    for (size_t i = 0; i < COUNT_OF(parents); i++) {
        if (!parents[i] || !parents[i][0])
            continue;
        struct label type = store_folder_file_system(parents[i]);
        if (!text_is(type.text, "tmpfs") && !text_is(type.text, "ramfs") &&
            tmpdir_make(scratch, parents[i], &(struct error){0}))
            return true;
    }
    return refuse(error, "none of TMPDIR, /var/tmp, /tmp and this folder is on a disk and may be written to\n"
                         "  name a folder with --store-dir");
}
