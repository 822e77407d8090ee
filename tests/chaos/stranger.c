/* A DDS program that is no role of a test, and writes on its control topics all the same. CYCLONEDDS_URI says where it
 * looks, and with what credentials. It prints "found" for each participant, "matched" once a publisher lets it in,
 * and "heard" for each order.
 *
 *   stranger greet   says hello in an unknown protocol, which needs nothing from the others
 *   stranger leave   says goodbye in a subscriber's name
 *   stranger tally   answers in a subscriber's name that one sample of each step was lost */
#include "idl/control.h"

#include <dds/dds.h>
#include <stdio.h>
#include <string.h>

enum { DOMAIN_ID = 88, LIFETIME_SECONDS = 240 };

struct stranger {
    const char *aim;
    dds_entity_t participant, reports;
    uint64_t subscriber_id;
};

static dds_entity_t make_endpoint(const struct stranger *stranger, const dds_topic_descriptor_t *type, const char *name,
                                  bool writer)
{
    dds_qos_t *qos = dds_create_qos();
    dds_qset_reliability(qos, DDS_RELIABILITY_RELIABLE, DDS_SECS(1));
    dds_qset_durability(qos, DDS_DURABILITY_TRANSIENT_LOCAL);
    dds_qset_history(qos, DDS_HISTORY_KEEP_ALL, 0);
    dds_entity_t topic = dds_create_topic(stranger->participant, type, name, NULL, NULL);
    dds_entity_t endpoint = writer ? dds_create_writer(stranger->participant, topic, qos, NULL)
                                   : dds_create_reader(stranger->participant, topic, qos, NULL);
    dds_delete_qos(qos);
    return endpoint;
}

static void answer(struct stranger *stranger, const ddsweep_Order *order)
{
    if (order->body._d == ddsweep_ORDER_PLAN)
        stranger->subscriber_id = order->addressee;
    if (order->body._d != ddsweep_ORDER_FINISH || order->body._u.finish.timed == 0)
        return;
    ddsweep_Report report = {.run_id = order->run_id, .sender = stranger->subscriber_id};
    if (strcmp(stranger->aim, "leave") == 0) {
        report.body = (ddsweep_ReportBody){ddsweep_REPORT_GOODBYE, ._u.goodbye = {"a stranger says so"}};
        dds_write(stranger->reports, &report);
    } else if (strcmp(stranger->aim, "tally") == 0) {
        report.serial = order->serial;
        report.body = (ddsweep_ReportBody){ddsweep_REPORT_TALLY, ._u.tally.received = order->body._u.finish.timed - 1};
        dds_write(stranger->reports, &report);
    }
}

static void on_order(dds_entity_t orders, void *stranger)
{
    dds_sample_info_t info;
    for (void *order = NULL; dds_take(orders, &order, &info, 1, 1) == 1; order = NULL) {
        if (info.valid_data) {
            answer(stranger, order);
            puts("heard");
        }
        dds_return_loan(orders, &order, 1);
    }
}

static void on_match(dds_entity_t orders, const dds_subscription_matched_status_t status, void *stranger)
{
    (void)orders, (void)status, (void)stranger;
    puts("matched");
}

static void print_discoveries(const struct stranger *stranger, dds_entity_t participants)
{
    dds_instance_handle_t self = 0;
    dds_sample_info_t info;
    dds_get_instance_handle(stranger->participant, &self);
    for (void *sample = NULL; dds_take(participants, &sample, &info, 1, 1) == 1; sample = NULL) {
        if (info.view_state == DDS_VST_NEW && info.instance_handle != self)
            puts("found");
        dds_return_loan(participants, &sample, 1);
    }
}

int main(int argc, char **argv)
{
    struct stranger stranger = {argv[argc - 1], dds_create_participant(DOMAIN_ID, NULL, NULL)};
    if (stranger.participant < 0)
        return 1;
    setlinebuf(stdout);
    stranger.reports = make_endpoint(&stranger, &ddsweep_Report_desc, "ddsweep_report", true);
    dds_listener_t *listener = dds_create_listener(&stranger);
    dds_lset_data_available(listener, on_order);
    dds_lset_subscription_matched(listener, on_match);
    dds_set_listener(make_endpoint(&stranger, &ddsweep_Order_desc, "ddsweep_order", false), listener);
    dds_delete_listener(listener);
    if (strcmp(stranger.aim, "greet") == 0)
        dds_write(make_endpoint(&stranger, &ddsweep_Hello_desc, "ddsweep_hello", true),
                  &(ddsweep_Hello){.protocol = 99, .cookie = 1, .host = "elsewhere"});
    dds_entity_t participants = dds_create_reader(stranger.participant, DDS_BUILTIN_TOPIC_DCPSPARTICIPANT, NULL, NULL);
    puts("ready");
    for (dds_time_t end = dds_time() + DDS_SECS(LIFETIME_SECONDS); dds_time() < end; dds_sleepfor(DDS_MSECS(20)))
        print_discoveries(&stranger, participants);
    return 0;
}
