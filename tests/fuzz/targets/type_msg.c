/* A ROS 2 .msg file. It lies in a folder that does not exist, so that it reaches no other file. */
#include "tests/fuzz/type_file.h"
#include "types/files/msg_file.h"

static bool add(struct bundle *bundle, char *text, struct error *error)
{
    return msg_file_add(bundle, 0, text, error);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    unsetenv("AMENT_PREFIX_PATH");
    bundle_given(data, size, "/nonexistent/package/msg/Given.msg", add);
    return 0;
}
