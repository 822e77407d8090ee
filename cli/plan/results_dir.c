#include "cli/plan/results_dir.h"

#include "cli/config/cyclone_options.h"
#include "cli/options/to_argv.h"
#include "results/model/shape.h"

#include <ctype.h>
#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>
#include <zlib.h>

#define MARKER ".ddsweep-plan"

static bool is_empty(const char *path)
{
    DIR *listing = opendir(path);
    if (!listing)
        return false;
    bool empty = true;
    for (const struct dirent *entry = readdir(listing); entry && empty; entry = readdir(listing))
        empty = text_is(entry->d_name, ".") || text_is(entry->d_name, "..");
    closedir(listing);
    return empty;
}

bool results_dir_open(struct results_dir *folder, struct error *error)
{
    char marker[PATH_MAX], runs[PATH_MAX];
    TEXT_FORMAT(marker, "%s/" MARKER, folder->path);
    TEXT_FORMAT(runs, "%s/runs", folder->path);
    folder->lock = -1;
    bool there = mkdir(folder->path, 0777) == 0 || errno == EEXIST;
    if (there && access(marker, F_OK) != 0 && !is_empty(folder->path))
        return refuse(error, "%s holds something other than a plan's results\n  name a new or empty folder with --out",
                      folder->path);
    if (there)
        folder->lock = open(marker, O_RDWR | O_CREAT | O_CLOEXEC, 0666);
    if (folder->lock < 0 || (mkdir(runs, 0777) != 0 && errno != EEXIST) || access(runs, W_OK) != 0 ||
        access(folder->path, W_OK) != 0)
        return refuse(error, "cannot write in %s: %s\n  name another folder with --out", folder->path, strerror(errno));
    return flock(folder->lock, LOCK_EX | LOCK_NB) == 0 || errno != EWOULDBLOCK ||
           refuse(error, "another `ddsweep run` is writing in %s\n  wait for it, or name another folder with --out",
                  folder->path);
}

void results_dir_close(struct results_dir *folder)
{
    if (folder->lock >= 0)
        close(folder->lock);
}

static uLong add_text(uLong sum, const char *text)
{
    return crc32(sum, (const Bytef *)text, (uInt)strlen(text) + 1);
}

static uLong add_file(uLong sum, const char *path)
{
    FILE *file = fopen(path, "rbe");
    if (!file)
        return sum;
    Bytef block[1 << 14];
    for (size_t got = fread(block, 1, sizeof block, file); got > 0; got = fread(block, 1, sizeof block, file))
        sum = crc32(sum, block, (uInt)got);
    fclose(file);
    return sum;
}

/* An input file counts by what it holds, and not by the path that leads to it from here. A device may have no end. */
static uLong fingerprint(const struct cell *cell)
{
    struct arguments *arguments = cell_arguments(cell, &(struct error){0});
    uLong sum = add_text(add_text(0, DDSWEEP_VERSION), cell->label);
    char *cyclone_config = cyclone_options_flatten(arguments);
    for (enum option_id id = 0; id < OPTION_COUNT; id++) {
        struct value *files = &arguments->values[id];
        for (size_t i = 0; options[id].type == TYPE_INPUT_FILE && is_given(arguments, id) && i < files->count; i++) {
            struct stat status;
            if (stat(files->texts[i], &status) == 0 && S_ISREG(status.st_mode)) {
                sum = add_file(sum, files->texts[i]);
                files->text = files->texts[i] = "";
            }
        }
    }
    if (cyclone_config)
        arguments->values[OPTION_CYCLONE_CONFIG].text = cyclone_config;
    struct command_line line = to_argv_test(arguments, true);
    for (size_t i = 0; i < line.count; i++)
        sum = add_text(sum, line.words[i]);
    command_line_free(&line);
    free(cyclone_config);
    free(arguments);
    return sum;
}

struct label results_dir_stem(const struct cell *cell)
{
    struct label stem = {""};
    size_t length = 0;
    for (const char *at = cell->label; *at && length < sizeof stem.text - 12; at++)
        if (isalnum((unsigned char)*at) || (length > 0 && stem.text[length - 1] != '-'))
            stem.text[length++] = isalnum((unsigned char)*at) ? (char)tolower((unsigned char)*at) : '-';
    TEXT_APPEND(stem.text, "%s%08lx", length > 0 && stem.text[length - 1] != '-' ? "-" : "", fingerprint(cell));
    return stem;
}

static void run_path(const struct results_dir *folder, const char *stem, uint64_t repetition, char path[PATH_MAX])
{
    text_format(path, PATH_MAX, "%s/runs/%s.%" PRIu64 ".json", folder->path, stem, repetition);
}

json_t *results_dir_find_run(const struct results_dir *folder, const char *stem, uint64_t repetition)
{
    char path[PATH_MAX];
    run_path(folder, stem, repetition, path);
    json_t *result = result_load(path, &(struct error){0});
    if (text_is(get_text(result, FIELD_STATUS), "ok") && shape_check(result, SHAPE_WHOLE, &(struct error){0}))
        return result;
    json_decref(result);
    return NULL;
}

bool results_dir_save_run(const struct results_dir *folder, const char *stem, uint64_t repetition, const json_t *result,
                          struct error *error)
{
    char path[PATH_MAX];
    run_path(folder, stem, repetition, path);
    return result_save(result, path, error);
}
