#include "control/control_check.h"

#include "base/os/clock.h"
#include "qos/qos.h"
#include "tests/check.h"
#include "transport/flow.h"
#include "transport/wire.h"

#include <math.h>

static ddsweep_Order open_order(const char *transport)
{
    struct qos unset = qos_unset();
    ddsweep_Link link =
        link_config_to_wire(&(struct link_config){.max_size = 64, .depth = 1, .qos = qos_complete(&unset, true, 0)});
    TEXT_COPY(link.transport, transport);
    return (ddsweep_Order){.body = {ddsweep_ORDER_OPEN, ._u.link = link}};
}

/* `sound` passes; with the one change, it fails with these words. */
#define CHECK_REFUSED(function, sound, change, words)                                                                  \
    do {                                                                                                               \
        __typeof__(sound) message = sound;                                                                             \
        struct error error = {0};                                                                                      \
        CHECK(function(&message, &error));                                                                             \
        message.change;                                                                                                \
        CHECK(!function(&message, &error));                                                                            \
        CHECK_CONTAINS(error.text, words);                                                                             \
    } while (0)

TEST(a_link_is_refused_by_the_name_of_its_field)
{
    ddsweep_Order udp = open_order("udp"), ring = open_order("ring");
    CHECK_REFUSED(control_check_order, udp, body._u.link.topics = 17, "link's topics is 17, and must be from 0 to 16");
    CHECK_REFUSED(control_check_order, udp, body._u.link.qos.reader.durability = 4, "reader's durability is 4");
    CHECK_REFUSED(control_check_order, udp, body._u.link.transport[0] = 'x', "'xdp'");
    CHECK_REFUSED(control_check_order, ring, body._u.link.depth = 0, "depth is 0");
    CHECK_REFUSED(control_check_order, ring, body._u.link.protection = ddsweep_SIGNED, "protection is 1");
}

TEST(a_step_may_have_the_largest_values_of_the_options_and_no_more)
{
    const uint64_t most_rate = 1000000000, longest_s = UINT64_C(4000) * 3600;
    ddsweep_Flow flow = {SAMPLE_MAX_SIZE,    1,         SEQUENCE_MAX_COUNT, longest_s * most_rate,
                         longest_s * SECOND, most_rate, most_rate,          .stamp_rate = STAMP_ALL};
    ddsweep_Order step = {.body = {ddsweep_ORDER_STEP, ._u.step = {.forward = flow, .receiver_work_ns = SECOND / 10}}};
    CHECK_REFUSED(control_check_order, step, body._u.step.forward.rate++, "forward flow's rate");
    CHECK_REFUSED(control_check_order, step, body._u.step.forward.pack++, "forward flow's pack");
    CHECK_REFUSED(control_check_order, step, body._u.step.backward.count++, "backward flow's size is 0");
    CHECK_REFUSED(control_check_order, step, body._u.step.receiver_work_ns++, "receiver_work_ns");
}

TEST(a_report_is_refused_by_the_name_of_its_field)
{
    ddsweep_Report join = {.sender = 1, .body = {ddsweep_REPORT_JOIN, ._u.join.offer.flow.warmup = WARMUP_AUTOMATIC}};
    ddsweep_Report tally = {.sender = 1, .body = {ddsweep_REPORT_TALLY, ._u.tally = {0}}};
    CHECK_REFUSED(control_check_report, join, sender = 0, "sender is 0");
    CHECK_REFUSED(control_check_report, join, body._u.join.offer.streams = true, "offer's size is 0");
    CHECK_REFUSED(control_check_report, join, body._u.join.offer.interval_ns = 1, "interval_ns is 1");
    CHECK_REFUSED(control_check_report, tally, body._u.tally.late = UINT64_MAX, "tally's late");
    CHECK_REFUSED(control_check_report, tally, body._u.tally.cpu_percent = NAN, "cpu_percent is nan");
    CHECK_REFUSED(control_check_report, tally, body._u.tally.one_way = "1 2", "one_way is not a sound histogram");
}
