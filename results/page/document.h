/* A page as it is written. Its sections hand plain text to a format, and only the format knows any markup. */
#pragma once

#include "results/page/ranking.h"
#include "results/table/table.h"

#include <stdio.h>

struct format {
    void (*begin)(FILE *out, const char *title, const char *subtitle);
    void (*section)(FILE *out, const char *heading);
    void (*paragraph)(FILE *out, const char *text);
    void (*list)(FILE *out, const struct cell *items, size_t count);
    void (*table)(FILE *out, const struct table *table); /* never an empty one */
    void (*command)(FILE *out, const char *text);

    /* What lies between these two may be hidden until the reader asks for it. */
    void (*fold)(FILE *out, const char *summary);
    void (*unfold)(FILE *out);

    void (*end)(FILE *out);
};

extern const struct format html_format, markdown_format;

struct document {
    FILE *out;
    const struct format *format;
    struct arena *arena;
    struct readings readings;
    const json_t *comparison; /* of these results, on the page of `compare`; otherwise NULL */
    struct contests contests; /* of several results */
    const char *heading;      /* of a section that has no content yet */
    size_t plots;             /* in this section */
    bool plots_are_folded;
};

/* A section's heading is written with its first content, so that an empty section does not show. */
static inline void document_section(struct document *document, const char *heading)
{
    document->heading = heading;
    document->plots = 0;
    document->plots_are_folded = false;
}

static inline FILE *document_content(struct document *document)
{
    if (document->heading)
        document->format->section(document->out, document->heading);
    document->heading = NULL;
    return document->out;
}

static inline void document_table(struct document *document, const struct table *table)
{
    if (table->row_count)
        document->format->table(document_content(document), table);
}

/* The length of the character at `text` if it is a control character, a line separator or an override of the writing
 * direction; otherwise 0. */
static inline size_t control_length(const char *text)
{
    const unsigned char *c = (const unsigned char *)text;
    if (c[0] == 0xe2 &&
        ((c[1] == 0x80 && c[2] >= 0xa8 && c[2] <= 0xae) || (c[1] == 0x81 && c[2] >= 0xa6 && c[2] <= 0xa9)))
        return 3;
    if (c[0] == 0xc2 && c[1] >= 0x80 && c[1] <= 0x9f)
        return 2;
    return c[0] < ' ' || c[0] == 0x7f;
}

/* Escapes text for an element or a quoted attribute. */
void html_text(FILE *out, const char *text);

/* `open` and `close` are markup. */
void html_element(FILE *out, const char *open, const char *text, const char *close);
