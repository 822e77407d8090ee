#include "control/client.h"

#include "base/os/clock.h"
#include "tests/check.h"

TEST(a_new_servers_hello_starts_the_join_and_the_timeout_afresh)
{
    struct control_client client = control_client_make(5, 10 * SECOND, 0);
    client.run_id = 6;
    client.admitted = true;
    ddsweep_Hello hello = {.protocol = ddsweep_PROTOCOL, .run_id = 7, .host = "b"};
    CHECK(control_client_accept_hello(&client, &hello, 3 * SECOND, &(struct error){0}));
    CHECK_EQUAL(client.run_id, 7);
    CHECK(!client.admitted);
    CHECK(text_is(client.server_host, "b"));
    CHECK_EQUAL(liveness_deadline_ns(&client.server_liveness), 13 * SECOND);
}

TEST(a_hello_of_another_protocol_is_not_joined)
{
    struct control_client client = control_client_make(5, 10 * SECOND, 0);
    struct error error = {0};
    CHECK(!control_client_accept_hello(&client, &(ddsweep_Hello){.protocol = 1, .run_id = 7, .host = "b"}, 0, &error));
    CHECK_CONTAINS(error.text, "the publisher on b speaks protocol 1");
    CHECK_EQUAL(client.run_id, 0);
}

static struct error take_goodbye(uint64_t addressee, const char *reason)
{
    struct control_client client = control_client_make(5, SECOND, 0);
    ddsweep_Order order = {.addressee = addressee, .body = order_make_goodbye(reason)};
    struct error error = {0};
    bool went_well = control_client_accept_goodbye(&client, &order, "store", &error);
    CHECK_EQUAL(went_well, !error_is_set(&error));
    CHECK(client.dismissed);
    return error;
}

TEST(a_goodbye_is_an_error_only_if_it_has_a_reason)
{
    CHECK_EQUAL(take_goodbye(0, "").exit_code, EXIT_OK);
    CHECK_CONTAINS(take_goodbye(0, "why").text, "the publisher ended the test: why");
    CHECK_CONTAINS(take_goodbye(5, "why").text, "the publisher turned this store away: why");
}
