/* Which strings and sequences of a message grow with its size. A member is named by its path, as header.frame_id. */
#pragma once

#include "types/shape.h"

enum { GROWTH_MAX_TEXT = 400 };

struct growth {
    char paths[GROWTH_MAX_TEXT];   /* separated by commas; "" if nothing grows */
    uint32_t most;                 /* elements that all of them can have */
    char offered[GROWTH_MAX_TEXT]; /* some paths that could grow, for messages */
};

/* `stated` is --grow, or NULL for the message's main sequence or string. */
bool growth_choose(struct growth *growth, const struct shape *message, const char *stated, struct error *error);

bool growth_names(const struct growth *growth, const char *path);

/* Whether the path is that of a growing member, or of one that holds it. */
bool growth_passes(const struct growth *growth, const char *path);

/* Adds a member's name to a path, and returns the length to cut it back to. */
size_t path_enter(char path[GROWTH_MAX_TEXT], const char *name);
