/* Turns the elements of a Cyclone configuration, as a parser meets them, into the settings for one domain. */
#pragma once

#include "transport/cyclone/config/schema.h"
#include "transport/cyclone/config/user_config.h"

enum { COLLECTOR_DEPTH = 16 };

struct collector {
    struct user_config *config;
    uint32_t domain_id;
    json_t *repeats; /* how often each repeatable element has come */
    struct error *error;

    const char *source; /* for messages */
    bool is_inline;     /* so names may be abbreviated, and the outer elements left out */
    json_t *in_block;   /* the settings of the present <Domain>, in which none may come twice */
    struct schema_node open[COLLECTOR_DEPTH];
    int depth;      /* open[0] is the document */
    int skip_depth; /* within a block for another domain, that block's depth; otherwise 0 */
};

void collector_start_document(struct collector *collector, const char *source, bool is_inline);

/* Each gives false once the error is set. */
bool collector_open(struct collector *collector, const char *name, long line);
bool collector_attribute(struct collector *collector, const char *name, const char *value, long line);
bool collector_text(struct collector *collector, const char *text, long line);
void collector_close(struct collector *collector);

/* Puts the source and line in front of the error, and returns false. */
bool collector_blame(const struct collector *collector, long line);
