/* A file of message templates, with and without a dictionary, through to what `inspect` prints. */
#include "market/input/describe.h"
#include "tests/fuzz/given.h"

static bool load(const char *path, const struct dictionary *dictionary)
{
    struct templates templates = {0};
    struct error error = {0};
    if (judged(templates_load(&templates, path, dictionary, &error), &error))
        json_decref(templates_to_json(&templates, dictionary));
    templates_free(&templates);
    return !error_is_set(&error);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static struct dictionary *dictionary;
    if (!dictionary)
        dictionary = dictionary_load(PROJECT_ROOT "/tests/data/market/fields.txt",
                                     PROJECT_ROOT "/tests/data/market/enums.txt", &(struct error){0});
    REQUIRE(dictionary);
    struct given_file file = given_file(data, size);
    if (load(file.path, NULL))
        load(file.path, dictionary);
    close(file.descriptor);
    return 0;
}
