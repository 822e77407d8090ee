#include "market/node/handshake.h"

#include "base/os/clock.h"
#include "market/node/peers.h"
#include "tests/check.h"

/* A provider that listens, and another program's end of its channel. */
struct meeting {
    struct run_config config;
    struct market_setup setup;
    struct notes warnings;
    struct findings findings;
    struct node node;
    struct control *stranger;
    struct error error;
};

static struct meeting meeting;

static void ignore(void *context, const char *text)
{
    (void)context;
    (void)text;
}

static void meet(void)
{
    static const struct watcher watcher = {.waiting = ignore};
    static const struct role role = {ROLE_PROVIDER};
    meeting = (struct meeting){.config = {.transport = transport_find("udp"), .network.domain_id = 77},
                               .setup = {&meeting.config, .timeout_ns = 60 * SECOND},
                               .findings = {.warnings = &meeting.warnings, .watcher = &watcher}};
    CHECK(network_choose(&meeting.config.network, NULL, NULL, 0, false, &meeting.error));
    CHECK(node_open(&meeting.node, &role, &meeting.setup, &meeting.findings, &meeting.error));
    meeting.stranger =
        control_open(&(struct control_setup){&meeting.config.network, 1, .market = true}, &meeting.error);
    CHECK(meeting.stranger != NULL);
}

static void tell(const ddsweep_ReportBody *body)
{
    control_send(meeting.stranger, &(ddsweep_Report){meeting.node.handshakes[0].server.run_id, .sender = 5, 1, *body});
}

/* The stranger is told why, and the provider goes on without it. */
static void expect_goodbye(const char *words)
{
    uint64_t deadline_ns = clock_now_ns() + meeting.setup.timeout_ns;
    ddsweep_Order order = {0};
    while (order.body._d != ddsweep_ORDER_GOODBYE && clock_now_ns() < deadline_ns)
        if (!control_take_order(meeting.stranger, &order))
            CHECK(node_poll(&meeting.node, control_announce(meeting.stranger), &meeting.error));
    CHECK_EQUAL(order.body._d, ddsweep_ORDER_GOODBYE);
    CHECK_CONTAINS(order.body._u.goodbye.reason, words);
    CHECK(meeting.node.peers[0] == NULL);
    control_close(meeting.stranger, 0);
    node_close(&meeting.node, &meeting.error);
    notes_free(&meeting.warnings);
}

TEST(a_join_that_makes_no_sense_is_turned_away)
{
    meet();
    tell(&(ddsweep_ReportBody){ddsweep_REPORT_JOIN, ._u.join.offer.interval_ns = 1});
    expect_goodbye("the offer's interval_ns is 1");
}

TEST(a_client_whose_later_report_makes_no_sense_is_cut_off)
{
    meet();
    struct peer *peer = peer_add(&meeting.node, &meeting.node.handshakes[0]);
    peer->id = 5;
    peer->serial = 1;
    tell(&(ddsweep_ReportBody){ddsweep_REPORT_RECOVERY, ._u.recovery.duration_ns = UINT64_MAX});
    expect_goodbye("was cut off: a report makes no sense: the recovery's duration_ns");
}
