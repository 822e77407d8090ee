#include "subscriber/executor.h"

#include "tests/check.h"

TEST(a_senseless_order_is_refused_by_its_addressee_alone)
{
    static const struct subscriber_setup setup = {.cookie = 1};
    static struct executor executor = {.setup = &setup, .client.id = 5};
    ddsweep_Order order = {.addressee = 6, .body = {ddsweep_ORDER_PERSIST, ._u.persist.group = 0}};
    struct error error = {0};
    CHECK(executor_start_order(&executor, &order, &error));
    order.addressee = executor.client.id;
    CHECK(!executor_start_order(&executor, &order, &error));
    CHECK_CONTAINS(error.text, "the persist order's group is 0");
}
