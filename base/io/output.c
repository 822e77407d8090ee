#include "base/io/output.h"

#include "base/text.h"

#include <errno.h>
#include <fcntl.h>
#include <libgen.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

static bool is_standard_output(const char *path)
{
    return text_is(path, "-") || text_is(path, "/dev/stdout");
}

static bool is_stream(const char *path)
{
    struct stat status;
    return is_standard_output(path) ||
           (stat(path, &status) == 0 && !S_ISREG(status.st_mode) && !S_ISDIR(status.st_mode));
}

/* Follows links, so that a rename replaces the file and not the link to it. */
static void resolve(const char *path, char resolved[PATH_MAX])
{
    char folder[PATH_MAX], name[PATH_MAX];
    TEXT_COPY(folder, path);
    TEXT_COPY(name, path);
    if (realpath(path, resolved))
        return;
    if (realpath(dirname(folder), resolved) && path[0] && path[strlen(path) - 1] != '/')
        text_append(resolved, PATH_MAX, "/%s", basename(name));
    else
        text_format(resolved, PATH_MAX, "%s", path);
}

/* An unnamed file is removed when its writer ends, however that happens. NULL if the file system has no O_TMPFILE. */
static FILE *open_nameless(const char *draft)
{
    const char *slash = strrchr(draft, '/');
    char folder[PATH_MAX];
    TEXT_FORMAT(folder, "%.*s.", slash ? (int)(slash + 1 - draft) : 0, draft);
    bool name_is_free = access(draft, F_OK) != 0 && errno == ENOENT;
    int file = name_is_free ? open(folder, O_TMPFILE | O_WRONLY | O_CLOEXEC, 0666) : -1;
    return file < 0 ? NULL : fdopen(file, "w");
}

/* linkat cannot replace a file, so the draft is linked under a temporary name and then renamed. */
static bool put_in_place(const struct output *output)
{
    struct label self;
    TEXT_FORMAT(self.text, "/proc/self/fd/%d", fileno(output->file));
    return (!output->nameless || linkat(AT_FDCWD, self.text, AT_FDCWD, output->draft, AT_SYMLINK_FOLLOW) == 0) &&
           rename(output->draft, output->path) == 0;
}

static FILE *open_draft(struct output *output)
{
    struct stat status;
    bool exists = stat(output->path, &status) == 0;
    if (exists && S_ISDIR(status.st_mode)) {
        errno = EISDIR;
        return NULL;
    }
    if (exists && access(output->path, W_OK) != 0)
        return NULL;
    TEXT_FORMAT(output->draft, "%s.%d.part", output->path, (int)getpid());
    FILE *file = open_nameless(output->draft);
    output->nameless = file != NULL;
    if (!file)
        file = fopen(output->draft, "wxe");
    if (file && exists)
        fchmod(fileno(file), status.st_mode & 0777);
    return file;
}

bool output_open(struct output *output, const char *path, struct error *error)
{
    *output = (struct output){0};
    if (is_stream(path)) {
        TEXT_COPY(output->path, path);
        output->file = is_standard_output(path) ? fdopen(dup(STDOUT_FILENO), "w") : fopen(path, "we");
    } else {
        resolve(path, output->path);
        output->file = open_draft(output);
    }
    return output->file || fail(error, "cannot write %s: %s", path, strerror(errno));
}

bool output_commit(struct output *output, struct error *error)
{
    bool drafted = output->draft[0];
    bool written = fflush(output->file) == 0 && !ferror(output->file) && (!drafted || fsync(fileno(output->file)) == 0);
    if (!written || (drafted && !put_in_place(output))) {
        fail(error, "cannot write %s: %s", output->path, strerror(errno));
        output_discard(output);
        return false;
    }
    fclose(output->file);
    output->file = NULL;
    return true;
}

void output_discard(struct output *output)
{
    fclose(output->file);
    output->file = NULL;
    if (output->draft[0])
        unlink(output->draft);
}

bool output_check(const char *path, struct error *error)
{
    /* Opening a named pipe would wait for its reader, and closing it again would end that reader. */
    if (is_stream(path))
        return is_standard_output(path) || access(path, W_OK) == 0 ||
               refuse(error, "cannot write %s: %s", path, strerror(errno));
    struct output output;
    struct error cause = {0};
    if (!output_open(&output, path, &cause))
        return refuse(error, "%s\n  name a file in a folder that exists and that you may write to", cause.text);
    output_discard(&output);
    return true;
}

bool output_same_file(const char *a, const char *b)
{
    char first[PATH_MAX], second[PATH_MAX];
    resolve(a, first);
    resolve(b, second);
    return text_is(first, second) && !text_is(first, "/dev/null");
}
