/* What one profile was found to mean: its policies, and the list of what ddsweep cannot apply. */
#pragma once

#include "base/io/xml.h"
#include "base/notes.h"
#include "qos/qos.h"

struct qos_omission {
    char setting[256]; /* such as "datawriter_qos/batch" */
    char why[256];
    char where[256]; /* "file:line", or empty for a built-in profile */
};

/* Starts zeroed. */
struct qos_reading {
    char name[512];
    struct qos qos; /* what is not stated is QOS_UNSET */
    struct qos_omission *omissions;
    size_t omission_count, omission_capacity;
    struct notes warnings; /* one for each omission, and others */
    bool lacks_input;      /* it failed only for want of a base or a variable that other files may hold */
};

/* Lists an element as not applied. */
void qos_reading_omit(struct qos_reading *reading, const xmlNode *node, const char *why);

/* Lists each element inside `node`, or `node` itself if it holds only text. */
void qos_reading_omit_contents(struct qos_reading *reading, xmlNode *node, const char *why);

/* Lists a part of a built-in profile. */
void qos_reading_omit_builtin(struct qos_reading *reading, const char *name, const char *why);

void qos_reading_free(struct qos_reading *reading);
