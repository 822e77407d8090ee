/* Files that appear whole or not at all: written beside their path and renamed into place. */
#pragma once

#include "base/error.h"

#include <limits.h>
#include <stdio.h>

struct output {
    FILE *file;
    char path[PATH_MAX];
    char draft[PATH_MAX + 32]; /* empty for a pipe, a device or "-" (standard output), which are written directly */
    bool nameless;             /* the draft gets its name only when it is whole */
};

bool output_open(struct output *output, const char *path, struct error *error);

/* Both close the file. */
bool output_commit(struct output *output, struct error *error);
void output_discard(struct output *output);

/* Whether the path could be written. It leaves what is there untouched. */
bool output_check(const char *path, struct error *error);

/* Whether two paths name one file, which need not exist yet. */
bool output_same_file(const char *a, const char *b);
