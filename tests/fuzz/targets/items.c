/* An item list, after the look that tells a file's kind, through to what `inspect` prints. */
#include "market/input/describe.h"
#include "market/input/kind.h"
#include "tests/fuzz/given.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    struct given_file file = given_file(data, size);
    struct input_stream stream;
    struct item_list list = {0};
    struct error error = {0};
    enum file_kind kind;
    if (judged(input_open(&stream, file.path, &error) && file_kind_find(&stream, &kind, &error) &&
                   items_read(&list, &stream, 0, &error),
               &error))
        json_decref(items_to_json(&list));
    items_free(&list);
    input_close(&stream);
    close(file.descriptor);
    return 0;
}
