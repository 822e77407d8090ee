/* The user's type in plain text. Each prints nothing for a result of plain octets. */
#pragma once

#include "results/text/table_printer.h"

/* A line of the heading. */
void type_text_heading(FILE *out, const json_t *result);

void type_text_table(struct table_printer *printer, const json_t *result);
void type_text_answer(FILE *out, const json_t *result);
