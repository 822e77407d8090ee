#include "control/message.h"

#include "tests/check.h"

#include <string.h>

TEST(a_message_reads_only_as_its_own_kind)
{
    ddsweep_Order order = {.body = order_make_step((ddsweep_Step){.number = 7})};
    CHECK_EQUAL(order_as_step(&order)->number, 7);
    CHECK(!order_as_plan(&order) && !order_as_open(&order) && !order_goodbye_reason(&order));
    ddsweep_Report report = {.body = report_make_done((ddsweep_Done){.clock_ns = 9})};
    CHECK_EQUAL(report_as_done(&report)->clock_ns, 9);
    CHECK(!report_as_tally(&report) && !report_as_join(&report) && !report_goodbye_reason(&report));
}

TEST(a_long_reason_is_cut_to_fit_a_goodbye)
{
    char reason[2000] = "";
    memset(reason, 'x', sizeof reason - 1);
    ddsweep_Order order = {.body = order_make_goodbye(reason)};
    CHECK_EQUAL(strlen(order_goodbye_reason(&order)), 1023);
}
