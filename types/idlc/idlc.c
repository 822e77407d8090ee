#include "types/idlc/idlc.h"

#include "base/io/input.h"
#include "base/os/clock.h"
#include "base/os/process.h"
#include "base/os/tmpdir.h"
#include "types/files/bundle.h"

#include <dds/features.h>
#include <dds/version.h>
#include <dlfcn.h>
#include <errno.h>
#include <signal.h>
#include <stdlib.h>
#include <sys/param.h>
#include <unistd.h>

#define STEM "ddsweep_type"
#define TIME_LIMIT_S 30

struct tool {
    char path[PATH_MAX];
    char libraries[PATH_MAX]; /* the folder of the libddsc that is loaded; "" if that is not known */
};

/* A library in PREFIX/lib or PREFIX/lib/ARCH has its tools in PREFIX/bin. PATH may lead to another version's. */
static struct tool find_idlc(void)
{
    struct tool idlc = {"idlc"};
    Dl_info library;
    char real_path[PATH_MAX], path[PATH_MAX];
    if (!dladdr(dlsym(RTLD_DEFAULT, "dds_create_participant"), &library) || !realpath(library.dli_fname, real_path))
        return idlc;
    folder_of(real_path, idlc.libraries);
    for (const char *const *up = (const char *const[]){"..", "../..", NULL}; *up; up++) {
        TEXT_FORMAT(path, "%s/%s/bin/idlc", idlc.libraries, *up);
        if (access(path, X_OK) == 0 && realpath(path, idlc.path))
            return idlc;
    }
    return (struct tool){"idlc"};
}

/* An idlc outside the system's folders may not find its own libraries by itself. */
static pid_t start(const struct tool *idlc, char *const *argv, int log, struct error *error)
{
    const char *stated = getenv("LD_LIBRARY_PATH");
    char *before = stated ? strdup(stated) : NULL, search_path[4 * PATH_MAX];
    TEXT_FORMAT(search_path, "%s%s%s", idlc->libraries, stated && stated[0] ? ":" : "", stated ? stated : "");
    if (idlc->libraries[0])
        setenv("LD_LIBRARY_PATH", search_path, true);
    pid_t child = process_start(&(struct process_setup){idlc->path, argv, log, log, PROCESS_FOREGROUND}, error);
    if (before)
        setenv("LD_LIBRARY_PATH", before, true);
    else
        unsetenv("LD_LIBRARY_PATH");
    free(before);
    return child;
}

static bool write_text(const char *path, const struct bundle_text *text, struct error *error)
{
    FILE *file = fopen(path, "we");
    bool written = file && (text->length == 0 || fwrite(text->bytes, text->length, 1, file) == 1);
    if (file && fclose(file) != 0)
        written = false;
    return written || fail(error, "cannot write %s: %s\n  set TMPDIR to a folder with room", path, strerror(errno));
}

static char *read_text(const char *folder, const char *ending, struct error *error)
{
    char path[PATH_MAX], *text = NULL;
    struct input_stream stream;
    TEXT_FORMAT(path, "%s/" STEM "%s", folder, ending);
    if (input_open(&stream, path, error) && input_rest(&stream, error))
        text = strdup(stream.held.text);
    input_close(&stream);
    return text;
}

static void hint_at_line(const struct bundle *bundle, size_t index, struct error *error)
{
    static const char *const unsupported[] = {"map",       "bitset", "valuetype", "interface",
                                              "exception", "fixed",  "any",       "long double"};
    const char *at = bundle->text.bytes;
    for (size_t i = 0; i < index; i++)
        at = strchr(at, '\n') + 1;
    char copy[200];
    TEXT_FORMAT(copy, "%.*s", (int)strcspn(at, "\n"), at);
    const char *line = text_trim(copy);
    if (line[0] == '#' || has_ending(bundle->files[bundle->places[index].file].path, ".msg"))
        return;
    error_hint(error, "at: %s", line);
    for (size_t i = 0; i < COUNT_OF(unsupported); i++) {
        const char *found = strstr(line, unsupported[i]);
        if (found && strchr(" <", found[strlen(unsupported[i])]) && (found == line || strchr(" <{;", found[-1])))
            error_hint(error, "Cyclone DDS has no `%s`; replace it in a copy of the file", unsupported[i]);
    }
}

/* A complaint reads "PATH:LINE: cause" or "PATH:LINE:COLUMN: cause". */
static bool refuse_as_logged(const struct bundle *bundle, char *log, struct process_status status, struct error *error)
{
    const char *unplaced = "";
    while (log) {
        char *line = next_line(&log), *number = strstr(line, STEM ".idl:");
        if (strcasestr(line, "warning:") || line[0] == ' ')
            continue;
        if (!number || bundle->line_count == 0) {
            unplaced = unplaced[0] ? unplaced : line;
            continue;
        }
        char *cause;
        size_t index = MIN(MAX(strtoul(number + strlen(STEM ".idl:"), &cause, 10), 1), bundle->line_count) - 1;
        cause += strspn(cause, ":0123456789 ");
        if (strncmp(cause, "error: ", strlen("error: ")) == 0)
            cause += strlen("error: ");
        if (strncmp(cause, "#error ", strlen("#error ")) == 0)
            cause += strlen("#error ");
        refuse(error, "%s", cause);
        hint_at_line(bundle, index, error);
        return bundle_blame(bundle, bundle->places[index], error);
    }
    if (status.signal == SIGINT || status.signal == SIGTERM)
        error_set(error, EXIT_SIGNAL_BASE + status.signal, "interrupted");
    else if (status.signal == SIGKILL)
        refuse(error, "idlc did not finish within %d s\n  look for a macro that expands without end", TIME_LIMIT_S);
    else if (status.signal)
        refuse(error,
               "idlc of Cyclone DDS " DDS_VERSION " crashed on this type\n  leave members out to find the cause");
    else
        refuse(error, "idlc cannot compile this type%s%s", unplaced[0] ? ": " : "", unplaced);
    return bundle_blame(bundle, (struct bundle_place){0}, error);
}

/* Type information would travel only in discovery, and idlc fails to make it for some valid types. */
static bool compile(const struct bundle *bundle, struct tool *idlc, char *folder, char *input, struct error *error)
{
    char *argv[16] = {idlc->path, "-o", folder, "-f", "case-sensitive", "-Wno-implicit-extensibility"};
    size_t count = 6;
#ifdef DDS_HAS_TYPE_DISCOVERY
    argv[count++] = "-t";
#endif
    if (bundle->has_keylists) {
        argv[count++] = "-f";
        argv[count++] = "keylist";
    }
    argv[count] = input;
    int log = process_log_open();
    pid_t child = start(idlc, argv, log, error);
    struct process_status status = {0};
    char logged[1 << 16];
    if (child > 0)
        status = process_wait_or_kill(child, TIME_LIMIT_S * SECOND);
    process_log_read(log, logged, sizeof logged);
    close(log);
    if (status.exit_code == 127)
        return refuse(error, "--type needs the idlc of Cyclone DDS " DDS_VERSION ", and this host has none that runs\n"
                             "  on Debian and Ubuntu: apt install cyclonedds-tools");
    return child > 0 && (!process_failed(status) || refuse_as_logged(bundle, logged, status, error));
}

/* The instructions that idlc writes are those of its own release series. */
static bool check_version(const char *idlc, const char *header, struct error *error)
{
    const char *banner = strstr(header, "Cyclone DDS: V");
    char found[32] = "unknown", series[32];
    if (banner)
        sscanf(banner, "Cyclone DDS: V%31s", found);
    TEXT_FORMAT(series, "%d.%d.", DDS_VERSION_MAJOR, DDS_VERSION_MINOR);
    return strncmp(found, series, strlen(series)) == 0 ||
           refuse(error,
                  "%s belongs to Cyclone DDS %s, but this ddsweep uses " DDS_VERSION
                  "\n  install the tools of that version beside its library",
                  idlc, found);
}

bool idlc_run(const struct bundle *bundle, struct generated *generated, struct error *error)
{
    struct tmpdir folder;
    struct tool idlc = find_idlc();
    char input[PATH_MAX];
    *generated = (struct generated){0};
    if (!tmpdir_make(&folder, NULL, error))
        return false;
    TEXT_FORMAT(input, "%s/" STEM ".idl", folder.path);
    if (write_text(input, &bundle->text, error) && compile(bundle, &idlc, folder.path, input, error)) {
        generated->header = read_text(folder.path, ".h", error);
        generated->source = read_text(folder.path, ".c", error);
    }
    tmpdir_remove(&folder);
    return generated->header && generated->source && check_version(idlc.path, generated->header, error);
}

void generated_free(struct generated *generated)
{
    free(generated->header);
    free(generated->source);
    *generated = (struct generated){0};
}
