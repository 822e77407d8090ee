/* A subscriber as a user would write one from docs/protocol.md: plain Cyclone DDS, the types of protocol 2, and none of
 * ddsweep's code. It stands for those that exist, so it never learns anything newer.
 * It serves one publisher on loopback in domain 88: a sweep or a stream, over UDP, on one connection and topic. */
#include "idl/control.h"
#include "idl/sample.h"

#include <dds/dds.h>
#include <inttypes.h>
#include <pthread.h>
#include <stdio.h>
#include <string.h>

enum { DOMAIN = 88, COOKIE = 1, SENDER = 4711, OWN_PORT = 29411 };
enum { PHASE_FENCE, PHASE_WARMUP, PHASE_TIMED, PHASE_END };

static const char configuration[] =
    "<General><Interfaces><NetworkInterface address='127.0.0.1'/></Interfaces><AllowMulticast>false</AllowMulticast>"
    "</General><Discovery><ParticipantIndex>0</ParticipantIndex><SPDPInterval>200ms</SPDPInterval>"
    "<Ports><UnicastMetaOffset>11</UnicastMetaOffset><UnicastDataOffset>11</UnicastDataOffset></Ports>"
    "<Peers><Peer address='127.0.0.1:29410'/></Peers></Discovery>"
    "<Internal><Watermarks><WhcAdaptive>false</WhcAdaptive><WhcHigh>8MB</WhcHigh><WhcHighInit>8MB</WhcHighInit>"
    "</Watermarks></Internal>"; /* so that a listener's write never finds the writer full */

struct subscriber {
    dds_entity_t participant, reports, pings, echoes;
    uint64_t run_id, total_received;
    dds_time_t reported;
    bool is_stream;
    ddsweep_Order pending; /* its serial is 0 once it is answered */

    pthread_mutex_t lock; /* guards the rest against the listener */
    uint16_t step;
    bool fenced;
    dds_time_t first_arrival;
    ddsweep_Tally tally;
};

static void report(struct subscriber *self, uint32_t serial, ddsweep_ReportBody body)
{
    dds_write(self->reports, &(ddsweep_Report){self->run_id, SENDER, serial, body});
    self->reported = dds_time();
}

/* Returns whether the sample is to be echoed. */
static bool count(struct subscriber *self, const ddsweep_Sample *sample)
{
    unsigned phase = sample->sequence_number >> 46 & 3;
    if (sample->sequence_number >> 48 != self->step || phase == PHASE_END)
        return false;
    bool echoes = phase == PHASE_FENCE || !self->is_stream || sample->timestamp_ns != 0;
    self->fenced |= phase == PHASE_FENCE;
    self->tally.warmup_received += phase == PHASE_WARMUP;
    if (phase == PHASE_TIMED) {
        if (self->tally.received++ == 0)
            self->first_arrival = dds_time();
        self->tally.receive_span_ns = (uint64_t)(dds_time() - self->first_arrival);
        self->tally.echoed += echoes;
        self->total_received++;
    }
    return echoes;
}

static void on_ping(dds_entity_t reader, void *argument)
{
    struct subscriber *self = argument;
    dds_sample_info_t info;
    for (void *sample = NULL; dds_take(reader, &sample, &info, 1, 1) == 1; sample = NULL) {
        pthread_mutex_lock(&self->lock);
        if (info.valid_data && count(self, sample))
            dds_write(self->echoes, sample);
        pthread_mutex_unlock(&self->lock);
        dds_return_loan(reader, &sample, 1);
    }
}

static dds_entity_t topic(const struct subscriber *self, const dds_topic_descriptor_t *type, const char *name)
{
    return dds_create_topic(self->participant, type, name, NULL, NULL);
}

static void open_link(struct subscriber *self, const ddsweep_Link *link)
{
    dds_qos_t *qos = dds_create_qos();
    dds_qset_reliability(qos, (dds_reliability_kind_t)link->qos.reader.reliability, 0);
    dds_qset_history(qos, (dds_history_kind_t)link->qos.reader.history, (int32_t)link->qos.reader.depth);
    dds_listener_t *listener = dds_create_listener(self);
    dds_lset_data_available(listener, on_ping);
    self->echoes = dds_create_writer(self->participant, topic(self, &ddsweep_Sample_desc, "ddsweep_echo"), qos, NULL);
    self->pings =
        dds_create_reader(self->participant, topic(self, &ddsweep_Sample_desc, "ddsweep_ping"), qos, listener);
    dds_delete_listener(listener);
    dds_delete_qos(qos);
}

static void obey(struct subscriber *self, const ddsweep_Order *order)
{
    self->pending = *order;
    if (order->body._d == ddsweep_ORDER_PLAN) {
        self->is_stream = strcmp(order->body._u.plan.test, "throughput") == 0;
    } else if (order->body._d == ddsweep_ORDER_OPEN) {
        open_link(self, &order->body._u.link);
    } else if (order->body._d == ddsweep_ORDER_CLOSE) {
        dds_delete(self->pings);
        dds_delete(self->echoes);
    } else if (order->body._d == ddsweep_ORDER_STEP) {
        pthread_mutex_lock(&self->lock);
        self->step = (uint16_t)order->body._u.step.number;
        self->fenced = false;
        self->tally = (ddsweep_Tally){.evidence = {ddsweep_PATH_UNVERIFIED, "a plain subscriber does not look"}};
        pthread_mutex_unlock(&self->lock);
    }
}

static void answer_if_due(struct subscriber *self)
{
    ddsweep_OrderKind kind = self->pending.body._d;
    pthread_mutex_lock(&self->lock);
    ddsweep_ReportBody answer = {ddsweep_REPORT_TALLY, ._u.tally = self->tally};
    bool due = kind != ddsweep_ORDER_FINISH || self->fenced;
    pthread_mutex_unlock(&self->lock);
    if (kind == ddsweep_ORDER_OPEN)
        due = dds_get_matched_publications(self->pings, NULL, 0) > 0 &&
              dds_get_matched_subscriptions(self->echoes, NULL, 0) > 0;
    if (kind != ddsweep_ORDER_FINISH && kind != ddsweep_ORDER_PEEK)
        answer = (ddsweep_ReportBody){ddsweep_REPORT_DONE};
    if (due && self->pending.serial) {
        report(self, self->pending.serial, answer);
        self->pending.serial = 0;
    }
}

static bool take(dds_entity_t reader, void *message)
{
    dds_sample_info_t info;
    return dds_take(reader, &message, &info, 1, 1) == 1 && info.valid_data;
}

static bool join(struct subscriber *self, dds_entity_t hellos)
{
    ddsweep_Hello hello;
    while (!take(hellos, &hello) || hello.cookie != 0)
        dds_sleepfor(DDS_MSECS(1));
    self->run_id = hello.run_id;
    ddsweep_Join joining = {{COOKIE, "127.0.0.1", .port = OWN_PORT}, true, "block", DDS_SECS(60), "plain"};
    report(self, 0, (ddsweep_ReportBody){ddsweep_REPORT_JOIN, ._u.join = joining});
    return hello.protocol == 2;
}

/* Returns whether the test succeeded. */
static bool follow(struct subscriber *self, dds_entity_t orders)
{
    for (ddsweep_Order order;; dds_sleepfor(DDS_MSECS(1))) {
        while (take(orders, &order)) {
            bool is_ours = order.addressee == SENDER || (order.first_cookie <= COOKIE && COOKIE <= order.last_cookie);
            if (is_ours && order.body._d == ddsweep_ORDER_GOODBYE) {
                report(self, 0, (ddsweep_ReportBody){ddsweep_REPORT_GOODBYE});
                dds_wait_for_acks(self->reports, DDS_MSECS(200));
                fputs(order.body._u.goodbye.reason, stderr);
                return order.body._u.goodbye.reason[0] == '\0';
            }
            if (is_ours)
                obey(self, &order);
        }
        answer_if_due(self);
        if (dds_time() > self->reported + DDS_SECS(1))
            report(self, 0, (ddsweep_ReportBody){ddsweep_REPORT_ALIVE});
    }
}

int main(void)
{
    static struct subscriber self = {.lock = PTHREAD_MUTEX_INITIALIZER};
    dds_entity_t domain = dds_create_domain(DOMAIN, configuration);
    if (domain < 0)
        return 1;
    self.participant = dds_create_participant(DOMAIN, NULL, NULL);
    dds_qos_t *qos = dds_create_qos();
    dds_qset_reliability(qos, DDS_RELIABILITY_RELIABLE, DDS_SECS(1));
    dds_qset_durability(qos, DDS_DURABILITY_TRANSIENT_LOCAL);
    dds_qset_history(qos, DDS_HISTORY_KEEP_ALL, 0);
    dds_entity_t hello = topic(&self, &ddsweep_Hello_desc, "ddsweep_hello");
    dds_entity_t hellos = dds_create_reader(self.participant, hello, qos, NULL);
    dds_entity_t orders =
        dds_create_reader(self.participant, topic(&self, &ddsweep_Order_desc, "ddsweep_order"), qos, NULL);
    dds_qset_durability_service(qos, 0, DDS_HISTORY_KEEP_LAST, 64, -1, -1, -1);
    self.reports = dds_create_writer(self.participant, topic(&self, &ddsweep_Report_desc, "ddsweep_report"), qos, NULL);
    dds_write(dds_create_writer(self.participant, hello, qos, NULL), &(ddsweep_Hello){2, COOKIE, 0, "plain"});
    dds_delete_qos(qos);

    bool passed = join(&self, hellos) && follow(&self, orders);
    dds_delete(domain);
    printf("received %" PRIu64 "\n", self.total_received);
    return !passed;
}
