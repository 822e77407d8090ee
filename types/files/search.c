#include "types/files/search.h"

#include "base/io/input.h"

#include <fts.h>
#include <stdarg.h>
#include <stdlib.h>
#include <sys/stat.h>

/* These bound the time that a folder such as / costs. */
enum { WALK_MAX_DEPTH = 8, WALK_MAX_ENTRIES = 200000, PACKAGE_MAX_DEPTH = 4 };

static const char *const endings[] = {".msg", ".idl"};

bool has_ending(const char *path, const char *ending)
{
    size_t length = strlen(path);
    return length > strlen(ending) && strcasecmp(path + length - strlen(ending), ending) == 0;
}

bool is_file(const char *path)
{
    struct stat status;
    return stat(path, &status) == 0 && !S_ISDIR(status.st_mode);
}

void stem_of(const char *path, char stem[256])
{
    text_format(stem, 256, "%s", basename(path));
    char *dot = strrchr(stem, '.');
    if (dot)
        *dot = '\0';
}

PRINTF_LIKE(2) static bool try_path(char found[PATH_MAX], const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    int length = vsnprintf(found, PATH_MAX, format, arguments);
    va_end(arguments);
    return length < PATH_MAX && is_file(found);
}

static void cut_last_part(char *path)
{
    char *slash = strrchr(path, '/');
    if (slash)
        *slash = '\0';
    else
        text_format(path, 2, ".");
}

void folder_of(const char *file, char folder[PATH_MAX])
{
    char stated[PATH_MAX];
    TEXT_COPY(stated, file);
    cut_last_part(stated);
    if (!realpath(stated, folder))
        text_format(folder, PATH_MAX, "%s", stated);
}

/* A checkout's folder may have another name than its package. */
static bool read_manifest(const char *folder, struct package *package)
{
    char path[PATH_MAX], start[4096];
    if (!try_path(path, "%s/package.xml", folder) || !input_peek(path, start, sizeof start))
        return false;
    const char *name = strstr(start, "<name>");
    return name && sscanf(name, "<name> %255[A-Za-z0-9_]", package->name) == 1;
}

struct package package_of(const char *file)
{
    struct package package = {0};
    char folder[PATH_MAX];
    folder_of(file, folder);
    TEXT_COPY(package.root, folder);
    for (int level = 0; level < PACKAGE_MAX_DEPTH && folder[0]; level++) {
        if (read_manifest(folder, &package)) {
            TEXT_COPY(package.root, folder);
            package.is_laid_out = true;
            return package;
        }
        bool holds_messages = !package.is_laid_out && text_is(basename(folder), "msg");
        cut_last_part(folder);
        if (holds_messages) {
            TEXT_COPY(package.root, folder);
            package.is_laid_out = true;
        }
    }
    TEXT_COPY(package.name, basename(package.root));
    return package;
}

static int by_name(const FTSENT **a, const FTSENT **b)
{
    return strcmp((*a)->fts_name, (*b)->fts_name);
}

static void index_file(json_t *index, const char *path)
{
    char stem[256], key[520];
    stem_of(path, stem);
    TEXT_FORMAT(key, "%s/%s", package_of(path).name, stem);
    const char *earlier = json_string_value(json_object_get(index, key));
    if (!earlier || (has_ending(earlier, ".idl") && has_ending(path, ".msg")))
        json_object_set_new_nocheck(index, key, json_string_nocheck(path));
}

static json_t *walk(const char *folder)
{
    json_t *index = json_object();
    FTS *tree = fts_open((char *[]){(char *)folder, NULL}, FTS_LOGICAL | FTS_NOCHDIR, by_name);
    for (int count = 0; tree && count < WALK_MAX_ENTRIES; count++) {
        FTSENT *entry = fts_read(tree);
        if (!entry)
            break;
        if (entry->fts_level >= WALK_MAX_DEPTH || (entry->fts_level > 0 && entry->fts_name[0] == '.'))
            fts_set(tree, entry, FTS_SKIP);
        else if (entry->fts_info == FTS_F &&
                 (has_ending(entry->fts_name, ".msg") || has_ending(entry->fts_name, ".idl")))
            index_file(index, entry->fts_path);
    }
    if (tree)
        fts_close(tree);
    return index;
}

/* Anywhere below the folder, as in a workspace's `src`. */
static bool look_below(struct search *search, const char *folder, const char *package, const char *name,
                       char found[PATH_MAX])
{
    char key[520];
    if (!search->walked)
        search->walked = json_object();
    if (!json_object_get(search->walked, folder))
        json_object_set_new_nocheck(search->walked, folder, walk(folder));
    TEXT_FORMAT(key, "%s/%s", package, name);
    const char *path = json_string_value(json_object_get(json_object_get(search->walked, folder), key));
    return path && try_path(found, "%s", path);
}

/* `relative` is below each prefix's `share`. */
static bool look_in_ament(const char *relative, char found[PATH_MAX])
{
    const char *prefix = getenv("AMENT_PREFIX_PATH");
    while (prefix && *prefix) {
        int length = (int)strcspn(prefix, ":");
        if (length > 0 && try_path(found, "%.*s/share/%s", length, prefix, relative))
            return true;
        prefix += length + (prefix[length] == ':');
    }
    return false;
}

static bool look_in_includes(const struct search *search, const char *relative, char found[PATH_MAX])
{
    for (size_t i = 0; i < search->folder_count; i++)
        if (try_path(found, "%s/%s", search->folders[i], relative) ||
            try_path(found, "%s/share/%s", search->folders[i], relative))
            return true;
    return false;
}

static bool look_in_own_package(struct search *search, const char *from, const char *package, const char *name,
                                char found[PATH_MAX])
{
    struct package own = package_of(from);
    char folder[PATH_MAX];
    if (!text_is(own.name, package))
        return false;
    TEXT_COPY(folder, from);
    cut_last_part(folder);
    return try_path(found, "%s/%s.msg", folder, name) ||
           (own.is_laid_out && look_below(search, own.root, package, name, found));
}

bool search_message(struct search *search, const char *from, const char *package, const char *name,
                    char found[PATH_MAX])
{
    if (from && look_in_own_package(search, from, package, name, found))
        return true;
    char relative[COUNT_OF(endings)][600];
    for (size_t i = 0; i < COUNT_OF(endings); i++) {
        TEXT_FORMAT(relative[i], "%s/msg/%s%s", package, name, endings[i]);
        if (look_in_includes(search, relative[i], found))
            return true;
    }
    for (size_t i = 0; i < search->folder_count; i++)
        if (look_below(search, search->folders[i], package, name, found))
            return true;
    char neighbours[PATH_MAX];
    TEXT_COPY(neighbours, from ? package_of(from).root : "");
    cut_last_part(neighbours);
    for (size_t i = 0; i < COUNT_OF(endings); i++)
        if ((from && try_path(found, "%s/%s", neighbours, relative[i])) || look_in_ament(relative[i], found))
            return true;
    return false;
}

bool search_include(struct search *search, const char *from, const char *included, char found[PATH_MAX])
{
    char folder[PATH_MAX], package[256], name[256];
    if (included[0] == '/')
        return try_path(found, "%s", included);
    TEXT_COPY(folder, from);
    cut_last_part(folder);
    if (try_path(found, "%s/%s", folder, included) || look_in_includes(search, included, found))
        return true;
    /* A source tree has only the .msg of what a generated file includes. */
    stem_of(included, name);
    return (strstr(included, "/msg/") && sscanf(included, "%255[^/]", package) == 1 &&
            search_message(search, from, package, name, found)) ||
           look_in_ament(included, found);
}

void search_free(struct search *search)
{
    json_decref(search->walked);
}
