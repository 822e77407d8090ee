/* The file that marks a store's folder. */
#include "persistence/store/folder.h"
#include "tests/fuzz/given.h"

static struct tmpdir scratch;

static void remove_scratch(void)
{
    tmpdir_remove(&scratch);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    struct error error = {0};
    if (!scratch.path[0])
        REQUIRE(tmpdir_make(&scratch, NULL, &error) && atexit(remove_scratch) == 0);
    char path[PATH_MAX];
    TEXT_FORMAT(path, "%s/format", scratch.path);
    FILE *file = fopen(path, "we");
    REQUIRE(file && fwrite(data, 1, size, file) == size && fclose(file) == 0);
    struct store_folder folder = {.lock = -1};
    if (judged(store_folder_open_existing(&folder, scratch.path, &error), &error))
        REQUIRE(size == 0 || store_folder_is_marked(scratch.path));
    store_folder_close(&folder);
    return 0;
}
