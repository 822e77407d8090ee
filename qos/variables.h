/* Variables in profile files: $(NAME) in Connext's, and ${NAME} in Fast DDS's. */
#pragma once

#include "qos/documents.h"

/* Replaces each variable in `text`, which comes from `node`. The environment overrides the files'
 * <configuration_variables>. A variable that has no value is an error. */
bool qos_variables_expand(const struct qos_documents *documents, const xmlNode *node, struct xml_text *text,
                          struct error *error);
