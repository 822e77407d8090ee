/* Which fields each object of a result has. Checking a saved result, merging repetitions and the JSON Schema all walk
 * these layouts. */
#pragma once

#include "results/model/field.h"

enum presence {
    MEMBER_NEEDED = 1,
    MEMBER_NULLABLE = 2,
    MEMBER_UNCHECKED = 4, /* a saved result opens whatever it has here */
};

/* Fields that an object has on the same terms. Without `fields`, it stands for all the members of `inside`. */
struct members {
    const struct result_field *const *fields; /* ends with NULL */
    unsigned presence;
    const struct layout *inside;           /* of the object that each field holds, or of its list's or map's entries */
    bool (*applies)(const json_t *object); /* NULL for always */
};

struct layout {
    const char *name;
    const char *meaning; /* for docs/fields.md; NULL for a `config`, or if it adds no key to its first member's */
    const struct members *members; /* ends with an empty one; a later mention of a field refines an earlier one */
};

/* The whole result of each test, under the name that its `test` has. It ends with NULL. */
extern const struct layout *const result_layouts[];

/* NULL for a test that this program does not have. */
const struct layout *layout_of_result(const json_t *result);

struct layout_entry {
    const struct result_field *field; /* NULL if the layout has no such key */
    const struct layout *inside;
};

/* The layout may be NULL. */
struct layout_entry layout_find(const struct layout *layout, const char *key);

static inline bool members_are_end(const struct members *members)
{
    return !members->fields && !members->inside;
}
