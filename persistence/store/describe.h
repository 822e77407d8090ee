/* What a store's folder holds, for `inspect`. */
#pragma once

#include "base/error.h"

#include <jansson.h>

json_t *store_describe(const char *path, struct error *error);
