/* Adds an IDL file to a bundle, with what it includes in place of each #include. */
#pragma once

#include "types/files/bundle.h"

bool idl_file_add(struct bundle *bundle, uint32_t file, const char *text, struct error *error);
