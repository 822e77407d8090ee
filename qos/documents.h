/* The profile files of one command, parsed. */
#pragma once

#include "base/io/xml.h"

enum { QOS_MAX_FILES = 128 };

enum qos_dialect { DIALECT_DDS_XML, DIALECT_FAST_DDS };

struct qos_documents {
    xmlDoc *files[QOS_MAX_FILES];
    size_t count;
    enum qos_dialect dialect;
    char paths[512]; /* all of them, for messages */
};

/* Files must be of one dialect, and there may be none. Close the documents whatever the outcome. */
bool qos_documents_open(struct qos_documents *documents, const char *const *paths, size_t count, struct error *error);
void qos_documents_close(struct qos_documents *documents);

static inline xmlNode *qos_documents_root(const struct qos_documents *documents, size_t index)
{
    return xmlDocGetRootElement(documents->files[index]);
}
