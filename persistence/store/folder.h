/* Where stores live: a folder that holds nothing but store-1, store-2 and so on, each with its format and its data. */
#pragma once

#include "base/os/tmpdir.h"
#include "base/text.h"

#include <stdint.h>

#define STORE_FORMAT 1

struct store_folder {
    char path[PATH_MAX];
    int lock; /* held while it is open */
};

/* Refuses a --store-dir that holds anything else, or in which the numbered stores could not work. Changes nothing. */
bool store_folder_check(const char *parent, uint32_t first, uint32_t last, struct error *error);

/* Without --store-dir: makes a folder in the first of TMPDIR, /var/tmp, /tmp and the current one that is on a disk. */
bool store_folder_make_temporary(struct tmpdir *scratch, struct error *error);

/* Checks, makes what is missing, and locks. */
bool store_folder_open(struct store_folder *folder, const char *parent, uint32_t number, struct error *error);

/* The same for one store's own folder, only to read it. */
bool store_folder_open_existing(struct store_folder *folder, const char *path, struct error *error);
void store_folder_close(struct store_folder *folder);

/* Syncs one store's own folder, and each folder above it on that file system. */
bool store_folder_sync(const char *path, struct error *error);

/* Whether the folder has a store's marker file, of any format. */
bool store_folder_is_marked(const char *path);

/* Such as "ext4". */
struct label store_folder_file_system(const char *path);
