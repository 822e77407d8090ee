/* A page's sections as text for a terminal, with each column as wide as its cells. */
#pragma once

#include "results/page/document.h"

extern const struct format plain_format;
