/* What the two dictionary formats share: lines of words, comments, and tags. */
#pragma once

#include "base/io/input.h"

enum { MAX_TAGS = 8 };

/* Rows are split in place, so every string that comes from a file points into its text. */
struct row_file {
    char *text; /* NULL if no such file was read */
    char *path;
    const char *const *tag_names; /* the ones to keep, ending with NULL */
    const char *tags[MAX_TAGS];
    unsigned line;          /* of the row being read; afterwards, of the last row */
    unsigned non_utf8_line; /* the first row or tag that is not UTF-8, or 0 */
};

struct row_format {
    const char *name;
    int type; /* what its Type tag must say */
    unsigned max_dictionary_id;
    const char *tag_names[MAX_TAGS + 1];
    /* rows_read adds the file and line to its error. */
    bool (*read_row)(void *context, char *row, struct error *error);
};

/* The file starts zeroed; free it whatever the outcome. */
bool rows_read(struct row_file *file, struct input_stream *stream, const struct row_format *format, void *context,
               struct error *error);
void rows_free(struct row_file *file);

/* The next word, or "" at the end of the row. */
char *row_word(char **row);

/* The text between the next two marks; NULL unless the next word starts with one and another follows. */
char *row_enclosed(char **row, char mark);
