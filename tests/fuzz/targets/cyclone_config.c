/* A file of Cyclone's settings, as far as the text that Cyclone gets. */
#include "qos/cyclone.h"
#include "tests/fuzz/given.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    struct given_file file = given_file(data, size);
    struct error error = {0};
    char *settings = qos_read_cyclone_config(file.path, 88, &error);
    if (judged(settings != NULL, &error)) /* Cyclone takes anything else for a file's name */
        REQUIRE(settings[strspn(settings, "\n")] == '<');
    free(settings);
    close(file.descriptor);
    return 0;
}
