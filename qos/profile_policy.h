/* One policy's element in a profile, such as <history>, in either dialect. */
#pragma once

#include "qos/documents.h"
#include "qos/reading.h"

/* Where a policy comes from, and where it goes. */
struct policy_reader {
    const struct qos_documents *documents;
    struct qos_reading *reading;
    enum qos_side side;
};

/* Applies the element, or lists it as not applied. `name` is the policy's in DDS-XML. */
bool profile_read_policy(const struct policy_reader *reader, xmlNode *element, const char *name, struct error *error);

/* The same for one part of a policy, such as the depth of the history. */
bool profile_read_field(const struct policy_reader *reader, xmlNode *field, const char *policy_name, const char *name,
                        struct error *error);

/* Replaces the variables in a text of `node`'s. */
bool profile_expand(const struct policy_reader *reader, const xmlNode *node, struct xml_text *text,
                    struct error *error);

/* Whether an attribute is true, in any of XML Schema's and Connext's spellings. */
bool profile_is_marked(const xmlNode *node, const char *attribute);
