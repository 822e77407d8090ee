/* An IDL file. Its includes are kept from reaching any other file. */
#include "tests/fuzz/type_file.h"
#include "types/files/dialect.h"
#include "types/files/idl_file.h"

static size_t count_lines(const char *text)
{
    size_t lines = 0;
    for (; *text; text++)
        lines += *text == '\n';
    return lines;
}

static bool add(struct bundle *bundle, char *text, struct error *error)
{
    char *plain = dialect_to_plain(text);
    REQUIRE(count_lines(plain) == count_lines(text));
    bool could_leave = strstr(plain, "include") && strpbrk(plain, "/\\");
    free(plain);
    return could_leave || idl_file_add(bundle, 0, text, error);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    unsetenv("AMENT_PREFIX_PATH");
    bundle_given(data, size, "/nonexistent/package/msg/Given.idl", add);
    return 0;
}
