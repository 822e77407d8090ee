#include "results/model/losses.h"
#include "base/text.h"
#include "tests/check.h"

/* The `loss` of a row whose subscriber counted these drops, as JSON. */
static const char *explained(const char *transport, const char *interface, int lost, const char *drops)
{
    static char text[2048];
    json_t *result = json_pack("{s{ss} s{ss} s[{si s{} s[{si so}]}]}", "path", "transport", transport, "host",
                               "interface", interface, "rows", "lost", lost, "drops", "subscribers", "cookie", 1,
                               "drops", json_loads(drops, 0, NULL));
    losses_explain(result);
    size_t length = json_dumpb(get(json_array_get(get(result, FIELD_ROWS), 0), FIELD_LOSS), text, sizeof text - 1, 0);
    text[length] = '\0';
    json_decref(result);
    return text;
}

TEST(messages_lost_over_tcp_are_not_blamed_on_sockets_or_firewalls)
{
    static const char *const transports[] = {"tcp", "tls", "raw-tcp", "websocket", "websocket-tls"};
    for (size_t i = 0; i < COUNT_OF(transports); i++) {
        const char *loss = explained(transports[i], "eth0", 5, "{\"socket_overflows\": 2}");
        CHECK(strstr(loss, "5 lost: neither host dropped them") && strstr(loss, "the cause is in the middleware"));
        CHECK(!strstr(loss, "socket") && !strstr(loss, "firewall") && !strstr(loss, "network"));
    }
}

TEST(a_tcp_resend_is_blamed_on_the_network_only_between_hosts)
{
    const char *loss = explained("tcp", "lo", 0, "{\"tcp_resends\": 1}");
    CHECK(strstr(loss, "acknowledgement was late") && !strstr(loss, "network") && !strstr(loss, "middleware"));
    loss = explained("tcp", "eth0", 0, "{\"tcp_resends\": 1}");
    CHECK(strstr(loss, "the network between the hosts") && !strstr(loss, "middleware"));
}

TEST(an_interface_drop_explains_a_tcp_resend)
{
    CHECK(strstr(explained("tcp", "eth0", 0, "{\"tcp_resends\": 1, \"interface_drops\": 1}"),
                 "1 TCP segment resent: 1 packet dropped by the interface of subscriber 1") != NULL);
}

TEST(loss_that_cyclones_settings_ask_for_is_blamed_on_them)
{
    json_t *result = json_pack("{s{s{s{ss}}} s[{si s{}}]}", "middleware", "settings", "Internal/Test/XmitLossiness",
                               "value", "100", "rows", "lost", 5, "drops");
    losses_explain(result);
    const json_t *loss = get(json_array_get(get(result, FIELD_ROWS), 0), FIELD_LOSS);
    CHECK(strstr(get_text(loss, FIELD_TEXT), "XmitLossiness dropped them on purpose") != NULL);
    json_decref(result);
}
