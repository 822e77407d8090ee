/* The templates of a test that names no file: an invented share's quotes and its order book. */
#pragma once

#include "market/input/messages/templates.h"

bool builtin_templates(struct templates *templates, struct error *error);
