/* Finds the files that a type refers to: beside the file that names them, in --include, and in AMENT_PREFIX_PATH. */
#pragma once

#include "base/text.h"

#include <jansson.h>
#include <limits.h>

struct search {
    const char *const *folders; /* of --include */
    size_t folder_count;
    json_t *walked; /* for each folder that has been walked, the paths of the types in it by "package/Name" */
};

/* A ROS 2 package. */
struct package {
    char name[256];
    char root[PATH_MAX];
    bool is_laid_out; /* it has a package.xml or a folder `msg`, and is not just the folder of a loose file */
};

struct package package_of(const char *file);

/* `from` is the file that refers to it, or NULL. A ROS 2 type is found as either .msg or .idl. */
bool search_message(struct search *search, const char *from, const char *package, const char *name,
                    char found[PATH_MAX]);
bool search_include(struct search *search, const char *from, const char *included, char found[PATH_MAX]);

void search_free(struct search *search);

bool has_ending(const char *path, const char *ending);
bool is_file(const char *path);

/* A path's last part without its ending. */
void stem_of(const char *path, char stem[256]);

/* The whole path of a file's folder. The file's own link is not followed, since a workspace's install folder links to
 * files in other folders. */
void folder_of(const char *file, char folder[PATH_MAX]);
