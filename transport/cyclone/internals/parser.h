/* What Cyclone reads its own configuration with: its XML parser, its expansion of variables and its table of names. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

/* Each returns false to stop. */
struct parser_events {
    bool (*open)(void *context, const char *name, int line);
    bool (*attribute)(void *context, const char *name, const char *value, int line);
    bool (*text)(void *context, const char *text, int line);
    void (*close)(void *context);
    void (*malformed)(void *context, const char *problem, int line);
};

/* Reads one element, and returns what follows it. Inline XML may leave out its closing tags, or their names. */
const char *parser_read_element(const char *text, bool is_inline, const struct parser_events *events, void *context);

/* Expands each ${...}, but leaves the process id for Cyclone to fill in, since each process of a test has its own. Call
 * it before other threads start. NULL on a mistake, which Cyclone logs. Free the text. */
char *parser_expand(const char *text, uint32_t domain_id);

/* Cyclone's header fixes the name of this type. */
struct cfgelem {
    const char *name; /* the preferred one first, and then aliases after '|' */
    const struct cfgelem *children, *attributes;
    int multiplicity;
    const char *default_value;
    bool takes_text;
    const char *moved_to; /* the new path of a deprecated setting */
};

/* Has <CycloneDDS> as its one child. Each list ends with a NULL name. */
extern const struct cfgelem parser_names;
