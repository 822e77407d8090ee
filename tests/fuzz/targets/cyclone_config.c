/* Cyclone's settings, from a file or inline, as far as the text that Cyclone and other hosts get. */
#include "tests/fuzz/given.h"
#include "transport/cyclone/config/user_config.h"

static void check_reads_back(const struct user_config *config)
{
    struct user_config again;
    struct error error = {0};
    char *xml = user_config_to_xml(config);
    /* A value may hold a variable that only the first reading has put together, or a character that XML cannot. */
    if (!strstr(xml, "${") && !strstr(xml, "&#")) {
        REQUIRE(user_config_read(&again, xml, 88, &error));
        REQUIRE(json_object_size(again.settings) <= json_object_size(config->settings));
        REQUIRE(json_equal(again.other_domains, config->other_domains));
        user_config_free(&again);
    }
    free(xml);
}

static void read_uri(const char *uri)
{
    struct user_config config;
    struct error error = {0};
    if (judged(user_config_read(&config, uri, 88, &error), &error))
        check_reads_back(&config);
    user_config_free(&config);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    struct given_file file = given_file(data, size);
    read_uri(file.path);
    close(file.descriptor);
    char *text = strndup((const char *)data, size);
    if (text[0] == '<')
        read_uri(text);
    free(text);
    return 0;
}
