#include "tune/knobs.h"
#include "base/io/json_keys.h"
#include "tests/check.h"
#include "transport/cyclone/config/check.h"
#include "tune/settings_file.h"

#include <stdlib.h>

static const struct workload large_on_loopback = {
    .reliable = true, .paced = true, .udp = true, .mtu = 65536, .largest_sample = 1 << 20};

/* Every setting that some level changes, with each of its values as a key. */
static json_t *all_values(const struct workload *workload)
{
    struct space space = knobs_space(workload);
    json_t *all = json_object(), *setting;
    const char *path;
    for (size_t knob = 0; knob < MAX_KNOBS; knob++) {
        struct choice choice = {{0}};
        while (choice.levels[knob]++ < space.levels[knob]) {
            json_t *changes = knobs_settings(workload, choice);
            CHECK(json_object_size(changes) > 0);
            json_object_foreach(changes, path, setting) {
                if (!json_object_get(all, path))
                    json_object_set_new(all, path, json_object());
                json_put_count(json_object_get(all, path), settings_value(changes, path), knob);
            }
            json_decref(changes);
        }
    }
    return all;
}

TEST(cyclone_reads_every_level)
{
    struct space space = knobs_space(&large_on_loopback);
    for (uint8_t level = 1; level <= 2; level++) {
        struct choice choice;
        struct user_config config;
        for (size_t knob = 0; knob < MAX_KNOBS; knob++)
            choice.levels[knob] = space.levels[knob] < level ? 0 : level;
        json_t *changes = knobs_settings(&large_on_loopback, choice);
        char *text = settings_file_text(NULL, 0, changes, NULL);
        CHECK(user_config_read(&config, check_file(text, strlen(text)), 0, &(struct error){0}));
        CHECK(user_config_check_values(&config, &(struct error){0}));
        CHECK(json_object_size(config.settings) == json_object_size(changes) && json_object_size(changes) > 5);
        user_config_free(&config);
        json_decref(changes);
        free(text);
    }
}

TEST(a_reliable_resend_never_outgrows_a_networks_frame)
{
    struct workload workload = large_on_loopback;
    workload.mtu = 1280;
    json_t *all = all_values(&workload), *expected = json_pack("{si}", "1236B", 0);
    CHECK(json_equal(json_object_get(all, "General/MaxRexmitMessageSize"), expected));
    CHECK_EQUAL(json_object_size(json_object_get(all, "General/FragmentSize")), 1);
    CHECK(json_object_get(json_object_get(all, "General/FragmentSize"), "1124B") != NULL);
    json_decref(expected);
    json_decref(all);
}

TEST(a_small_best_effort_ping_leaves_only_the_receive_threads_whose_default_depends_on_the_version)
{
    for (unsigned major = 0; major <= 11; major += 11) {
        json_t *all = all_values(&(struct workload){major, .udp = true, .mtu = 1500, .largest_sample = 16});
        const json_t *values = json_object_get(all, "Internal/MultipleReceiveThreads");
        CHECK(json_object_size(all) == 1 && json_object_size(values) == 1);
        CHECK(json_object_get(values, major ? "true" : "false") != NULL);
        json_decref(all);
    }
}

TEST(a_setting_that_an_option_gives_is_not_searched)
{
    json_t *pinned = json_object();
    settings_put(pinned, SETTING_RECEIVE_BUFFER, CHOSEN_BY_USER, "2MiB");
    struct workload workload = large_on_loopback;
    json_t *open = all_values(&workload);
    workload.start = workload.pinned = pinned;
    json_t *narrowed = all_values(&workload);
    CHECK(json_object_get(open, SETTING_RECEIVE_BUFFER) && !json_object_get(narrowed, SETTING_RECEIVE_BUFFER));
    json_decref(open);
    json_decref(narrowed);
    json_decref(pinned);
}
