/* The versions of ddsweep and of the libraries that this process has loaded, for --version and for results. */
#pragma once

#include <jansson.h>

/* A new object of strings, by name, with ddsweep's first. */
json_t *versions_describe(void);

/* A new string. */
json_t *version_of_cyclone(void);
