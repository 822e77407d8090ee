/* Text of unknown encoding in JSON, which takes only UTF-8. */
#pragma once

#include <jansson.h>

/* Any bytes as a JSON string: those that are not UTF-8, as in some file names, become '?'. */
json_t *json_text(const char *text);
