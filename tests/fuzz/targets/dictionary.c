/* A field dictionary and an enumeration file, each alone and beside a sound other half. */
#include "market/input/describe.h"
#include "market/input/kind.h"
#include "tests/fuzz/given.h"

static bool load(const char *fields, const char *enums)
{
    struct error error = {0};
    struct dictionary *dictionary = dictionary_load(fields, enums, &error);
    if (!judged(dictionary != NULL, &error))
        return false;
    json_decref(fields ? definitions_to_json(dictionary) : NULL);
    json_decref(enums ? enum_tables_to_json(dictionary) : NULL);
    dictionary_free(dictionary);
    return true;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    struct given_file file = given_file(data, size);
    struct input_stream stream;
    struct error error = {0};
    enum file_kind kind;
    judged(input_open(&stream, file.path, &error) && file_kind_find(&stream, &kind, &error), &error);
    input_close(&stream);
    if (load(file.path, NULL))
        load(file.path, PROJECT_ROOT "/tests/data/market/enums.txt");
    if (load(NULL, file.path))
        load(PROJECT_ROOT "/tests/data/market/fields.txt", file.path);
    close(file.descriptor);
    return 0;
}
