#include "transport/diagnosis.h"
#include "base/os/clock.h"
#include "tests/check.h"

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
