#include "tests/check.h"
#include "transport/cyclone/config/schema.h"
#include "transport/cyclone/config/settings.h"
#include "transport/cyclone/domain.h"
#include "transport/cyclone/internals/known.h"
#include "transport/cyclone/internals/spin/samples.h"

TEST(only_releases_that_were_read_are_known)
{
    CHECK_EQUAL(cyclone_series_of("0.10.2"), CYCLONE_0_10);
    CHECK_EQUAL(cyclone_series_of("0.10.5"), CYCLONE_0_10);
    CHECK_EQUAL(cyclone_series_of("11.0.1"), CYCLONE_11);
    const char *unknown[] = {"0.10.1", "0.10.20", "0.10", "0.11.0", "11.0.10", "11.1.0", "12.0.0", ""};
    for (size_t i = 0; i < COUNT_OF(unknown); i++)
        CHECK_EQUAL(cyclone_series_of(unknown[i]), CYCLONE_UNKNOWN);
}

/* The element at the end is a mistake that keeps the domain from starting. */
static bool cyclone_has_setting(const char *path)
{
    json_t *settings = json_object();
    settings_put(settings, path, CHOSEN_BY_USER, "1");
    char *xml = settings_to_xml(settings), configuration[1024];
    TEXT_FORMAT(configuration, "<CycloneDDS><Domain>%s<Stop/></Domain></CycloneDDS>", xml);
    free(xml);
    json_decref(settings);
    CHECK(domain_create(77, configuration) < 0);
    const char *complaint = domain_first_error();
    CHECK(complaint[0]);
    return strstr(complaint, "Stop:") || (!strstr(complaint, "unknown element") && !strstr(complaint, "unknown attr"));
}

static size_t check_names_within(const struct schema_node *parent, const struct cfgelem *members, bool are_attributes)
{
    size_t count = 0;
    for (const struct cfgelem *member = members; member && member->name; member++) {
        struct label name;
        const char *preferred = member->name + strspn(member->name, "|");
        TEXT_FORMAT(name.text, "%.*s", (int)strcspn(preferred, "|"), preferred);
        struct schema_node node;
        if (member->moved_to || !schema_find(parent, name.text, are_attributes, false, &node))
            continue;
        const char *path = node.path + strlen("CycloneDDS/Domain/");
        if (member->takes_text)
            CHECK_CONTAINS(cyclone_has_setting(path) ? path : "Cyclone lacks it", path);
        count += 1 + check_names_within(&node, member->children, false);
        count += check_names_within(&node, member->attributes, true);
    }
    return count;
}

TEST(the_library_takes_every_name_in_the_table)
{
    struct schema_node root = schema_root(), outer, domain;
    bool found =
        schema_find(&root, "CycloneDDS", false, false, &outer) && schema_find(&outer, "Domain", false, false, &domain);
    CHECK(found && check_names_within(&domain, domain.definition->children, false) > 150);
    CHECK(!cyclone_has_setting("Internal/NoSuchSetting"));
    CHECK(!cyclone_has_setting("Internal/NackDelay[@no_such_attribute]"));
}

TEST(a_process_id_is_left_for_each_process_to_expand)
{
    char *expanded = parser_expand("a${CYCLONEDDS_PID}-${CYCLONEDDS_DOMAIN_ID}", 7);
    CU_ASSERT_STRING_EQUAL(expanded, "a${CYCLONEDDS_PID}-7");
    CHECK(!getenv("CYCLONEDDS_PID"));
    free(expanded);
}

#define HEADER "RTPS\2\1\1\20guid-prefix."
#define TIMESTAMP "\x09\1\x08\0secsfrac"
#define DATA_FROM(kind) "\x15\5\x14\0\0\0\x10\0\0\0\0\0\0\0\1" kind "sequence"
#define MAY_HOLD_SAMPLE(text) rtps_may_hold_sample((const uint8_t *)(text), sizeof(text) - 1)

TEST(only_an_applications_data_counts_as_a_sample)
{
    CHECK(MAY_HOLD_SAMPLE(HEADER TIMESTAMP DATA_FROM("\x03")));
    CHECK(MAY_HOLD_SAMPLE(HEADER DATA_FROM("\xc2") DATA_FROM("\x02")));
    CHECK(MAY_HOLD_SAMPLE(HEADER "\x09\0\0\x08secsfrac" DATA_FROM("\x03"))); /* big-endian */
    CHECK(MAY_HOLD_SAMPLE(HEADER "\x33\1\x14\0protected, so unknown"));
    CHECK(!MAY_HOLD_SAMPLE(HEADER TIMESTAMP DATA_FROM("\xc2")));                            /* discovery */
    CHECK(!MAY_HOLD_SAMPLE(HEADER "\x07\1\x1c\0\0\0\0\0\0\0\1\3first-sqlast-seq\0\0\0\0")); /* a heartbeat */
    CHECK(!MAY_HOLD_SAMPLE(HEADER "\x09\1\xff\xff" DATA_FROM("\x03"))); /* a length beyond the end */
    CHECK(!MAY_HOLD_SAMPLE(""));
}
