/* How the hosts, options, settings and QoS of several results differ. */
#pragma once

#include "results/model/result.h"

/* An object from the name of each thing that differs, such as "config.wait", to an array with its value in each result.
 * Null is an option that is unset, or a setting at its default. */
json_t *differences_find(const json_t *results);

/* Whether the name is that of a middleware's setting. */
bool difference_is_setting(const char *what);

/* Whether the result has no such thing: it is of another test, release or middleware. That alone is no difference. */
static inline bool difference_is_absent(const json_t *value)
{
    return !value || json_is_object(value);
}
