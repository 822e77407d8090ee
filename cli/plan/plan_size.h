/* The limits of a plan's parts, which keep the reading of any plan short. */
#pragma once

#include "base/io/xml.h"

/* Of an element and all that it holds. */
bool plan_check_size(const xmlNode *node, struct error *error);
