#include "results/model/middleware.h"
#include "tests/check.h"

struct recorded {
    bool lists_end;
    struct notes warnings;
};

static json_t *described(const char *version, const char *lease, const char *chooser, bool addressing)
{
    return json_pack("{ss ss ss s{s{ss ss sb}}}", "name", "cyclone", "preset", "tuned", "version", version, "settings",
                     "Discovery/LeaseDuration", "value", lease, "from", chooser, "addressing", addressing);
}

/* Beside an end of version 0.10.2, for which ddsweep chose a lease of an hour. */
static struct recorded record(json_t *theirs)
{
    struct recorded recorded = {0};
    json_t *ours = described("0.10.2", "1hr", "ddsweep", false), *entry = json_object();
    middleware_record_end(entry, "subscriber 1", theirs, ours, &recorded.warnings);
    recorded.lists_end = get(entry, FIELD_MIDDLEWARE) != NULL;
    json_decref(entry);
    json_decref(ours);
    json_decref(theirs);
    return recorded;
}

static void check_warns(struct recorded recorded, const char *phrase)
{
    CHECK(recorded.lists_end);
    CU_ASSERT_EQUAL_FATAL(recorded.warnings.count, 1);
    CHECK_CONTAINS(recorded.warnings.lines[0], phrase);
    notes_free(&recorded.warnings);
}

TEST(a_setting_that_is_addressing_at_either_end_is_no_difference)
{
    struct recorded recorded = record(described("0.10.2", "2s", "ddsweep", true));
    CHECK(!recorded.lists_end);
    CHECK_EQUAL(recorded.warnings.count, 0);
}

TEST(a_choice_of_the_preset_is_listed_without_a_warning)
{
    struct recorded recorded = record(described("0.10.2", "2s", "ddsweep", false));
    CHECK(recorded.lists_end);
    CHECK_EQUAL(recorded.warnings.count, 0);
}

TEST(a_setting_of_the_user_is_named)
{
    check_warns(record(described("0.10.2", "2s", "user", false)), "(subscriber 1: Discovery/LeaseDuration)");
}

TEST(another_version_gets_its_own_cure)
{
    check_warns(record(described("11.0.1", "1hr", "ddsweep", false)), "build every end with the same Cyclone DDS");
}
