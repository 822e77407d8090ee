#include "tune/settings_file.h"
#include "base/io/json_keys.h"
#include "tests/check.h"

#include <stdlib.h>

enum { DOMAIN = 88 };

/* Changes two settings of the configuration, and reads the outcome back. Free the text and the configuration. */
static char *tuned(const char *uri, struct user_config *outcome)
{
    struct user_config start;
    json_t *changes = json_object();
    settings_put(changes, "General/MaxMessageSize", CHOSEN_BY_DDSWEEP, "1456B");
    settings_put(changes, "Internal/HeartbeatInterval[@min]", CHOSEN_BY_DDSWEEP, "1ms");
    json_put_text(json_object_get(changes, "General/MaxMessageSize"), "effect", "It --> helps -");
    CHECK(user_config_read(&start, uri, DOMAIN, &(struct error){0}));
    char *text = settings_file_text(&start, DOMAIN, changes, "ddsweep tune --label \001---");
    CHECK(user_config_read(outcome, check_file(text, strlen(text)), DOMAIN, &(struct error){0}));
    CHECK(settings_have(outcome->settings, "General/MaxMessageSize", "1456B"));
    CHECK(settings_have(outcome->settings, "Internal/HeartbeatInterval[@min]", "1ms"));
    CHECK_CONTAINS(text, "<!-- ddsweep tune: ddsweep tune -label  - -->");
    user_config_free(&start);
    json_decref(changes);
    return text;
}

static const char *file_of(const char *text)
{
    return check_file(text, strlen(text));
}

TEST(the_users_comments_variables_and_other_domains_stay_as_they_were_written)
{
    struct user_config outcome;
    char *text = tuned(file_of("<CycloneDDS xmlns='https://cdds.io/config'><!-- mine --><Domain id='any'><general>"
                               "<maxmessagesize>9kB</maxmessagesize></general><Internal><HeartbeatInterval MIN='7ms'>"
                               "${UNSET_BEAT:-30ms}</HeartbeatInterval></Internal></Domain><Domain Id='3'><General>"
                               "<MaxMessageSize>3kB</MaxMessageSize></General></Domain></CycloneDDS>"),
                       &outcome);
    CHECK_EQUAL(json_object_size(outcome.settings), 3);
    CHECK_CONTAINS(text, "<!-- mine -->");
    CHECK_CONTAINS(text, "${UNSET_BEAT:-30ms}");
    CHECK_CONTAINS(text, "3kB");
    CHECK(!strstr(text, "9kB"));
    user_config_free(&outcome);

    char *again = tuned(file_of(text), &outcome);
    CHECK(text_is(again, text));
    user_config_free(&outcome);
    free(again);
    free(text);
}

TEST(a_configuration_that_cannot_be_edited_keeps_its_meaning)
{
    const char *deprecated = "<CycloneDDS><Domain Id='88'><Internal><MaxMessageSize>9kB</MaxMessageSize>"
                             "<NackDelay>7ms</NackDelay></Internal></Domain></CycloneDDS>";
    for (int is_inline = 0; is_inline < 2; is_inline++) {
        struct user_config outcome;
        free(tuned(is_inline ? "<Domain Id='88'><Int><NackDelay>7ms" : file_of(deprecated), &outcome));
        CHECK(settings_have(outcome.settings, "Internal/NackDelay", "7ms") && outcome.names_domain);
        CHECK_EQUAL(json_object_size(outcome.settings), 3);
        user_config_free(&outcome);
    }
}
