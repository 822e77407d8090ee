/* Statements about the results of a page. One that holds for several is listed once, after their labels. */
#pragma once

#include "results/page/document.h"

/* `shared` is an object from each statement to the indices of the results for which it holds. */
void add_statement(json_t *shared, const char *statement, size_t index);

const struct source *source_at(const struct document *document, const json_t *indices, size_t at);

/* Empty on a page of one result. */
const char *labels_of(const struct document *document, const json_t *indices);

/* Frees the statements, which are indexed by tone. The gravest are listed first, and a long list is folded. */
void write_statements(struct document *document, json_t *statements[TONE_BAD + 1], const char *noun);
