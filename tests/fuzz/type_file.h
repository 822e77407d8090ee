/* The fuzzer's bytes as a user's type file, turned into the text that idlc would get. */
#pragma once

#include "tests/fuzz/given.h"
#include "types/files/bundle.h"

typedef bool file_adder(struct bundle *bundle, char *text, struct error *error);

static inline void bundle_given(const uint8_t *data, size_t size, const char *path, file_adder *add)
{
    struct bundle *bundle = allocate_scratch(sizeof *bundle);
    struct notes warnings = {0};
    struct error error = {0};
    char *text = given_text(data, size);
    bundle->warnings = &warnings;
    bundle->files[bundle->file_count++] = (struct bundle_file){strdup(path), strdup(path), true};
    judged(add(bundle, text, &error), &error);
    size_t line_breaks = 0;
    for (size_t i = 0; i < bundle->text.length; i++)
        line_breaks += bundle->text.bytes[i] == '\n';
    REQUIRE(line_breaks == bundle->line_count); /* or an error would be given the wrong line */
    bundle_find_definition(bundle, "Given");
    bundle_free(bundle);
    notes_free(&warnings);
    free(bundle);
    free(text);
}
