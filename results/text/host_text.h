/* The results of `doctor` and `jitter` as plain text. */
#pragma once

#include "results/text/table_printer.h"

void host_text_doctor(FILE *out, const json_t *result);
void host_text_jitter(FILE *out, const json_t *result);
