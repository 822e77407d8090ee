#include "transport/diagnosis.h"
#include "base/os/clock.h"
#include "tests/check.h"
#include "transport/cyclone/config/user_config.h"

TEST(heavy_simulated_loss_is_named_when_no_echo_comes)
{
    struct network_config network = {.interface.loopback = true};
    struct endpoint peer = {.ipv4 = "127.0.0.1"};
    struct link_spec spec = {
        .config = {.transport = "udp", .loss_ppm = 900000}, .network = &network, .peers = &peer, .peer_count = 1};
    struct error errors[2] = {{0}};
    for (size_t i = 0; i < COUNT_OF(errors); i++)
        fail(&errors[i], "no echo came");
    diagnose_new_link(&spec, &peer, BLOCKED_INWARD, clock_now_ns(), &errors[0]);
    diagnose_proven_link(&spec, SAMPLE_MIN_SIZE, SAMPLE_MIN_SIZE, clock_now_ns(), &errors[1]);
    for (size_t i = 0; i < COUNT_OF(errors); i++)
        CHECK(strstr(errors[i].text, "--loss drops 90 %") && !strstr(errors[i].text, "firewall") &&
              !strstr(errors[i].text, "overloaded"));
}

TEST(a_settings_file_is_suspected_when_two_dds_ends_do_not_meet)
{
    struct network_config network = {.interface.loopback = true};
    struct endpoint peer = {.ipv4 = "127.0.0.1"};
    struct link_spec spec = {.config = {.transport = "udp"}, .network = &network, .peers = &peer, .peer_count = 1};
    struct user_config file = {0};
    struct error errors[2] = {{0}};
    for (size_t has_file = 0; has_file < COUNT_OF(errors); has_file++) {
        spec.middleware.config = has_file ? &file : NULL;
        fail(&errors[has_file], "no echo came");
        diagnose_new_link(&spec, &peer, BLOCKED_EITHER_WAY, clock_now_ns(), &errors[has_file]);
        CHECK_EQUAL(strstr(errors[has_file].text, "try without --cyclone-config") != NULL, has_file);
    }
}
