#include "control/control.h"

#include "base/memory.h"
#include "base/os/clock.h"
#include "base/os/cpu.h"
#include "base/os/host.h"
#include "base/os/wake.h"
#include "base/os/watchdog.h"
#include "control/liveness.h"
#include "idl/supplement.h"
#include "transport/resource_check.h"
#include "transport/security/control_security.h"

#include <stdatomic.h>
#include <sys/param.h>

enum {
    /* Cyclone keeps one configuration for each domain id in a process. The samples have the user's id, so control
     * takes one that no user can give, and shows the user's on the wire. */
    LOCAL_DOMAIN_ID = 100000,
    /* Room for an ORDER_PLAN to each subscriber, so that a reader that matches late still gets its own. */
    HISTORY_DEPTH = 2 * MAX_SUBSCRIBERS + 16,
};

struct control {
    struct domain domain;
    bool is_server;
    dds_entity_t hellos, inbox, outbox;
    dds_entity_t participants; /* a reader of those that are discovered */
    atomic_uint_fast64_t last_sent_ns;
    dds_entity_t supplements; /* a publisher reads them, and a subscriber writes them; 0 in a market test */
    struct announcement last_announcement;
    struct control_setup setup;
    bool greeted;                            /* a hello has come from the other side */
    uint64_t restart_ns, handshake_limit_ns; /* see restart_handshake */

    pthread_t keep_alive_thread;
    pthread_mutex_t lock; /* guards the rest */
    pthread_cond_t changed;
    uint64_t run_id, sender, alive_interval_ns;
    bool closing;
};

static void on_arrival(dds_entity_t reader, void *unused)
{
    (void)reader, (void)unused;
    wake_main();
}

static dds_entity_t make_endpoint(const struct control *control, dds_entity_t topic, bool writer)
{
    dds_qos_t *qos = dds_create_qos();
    dds_qset_reliability(qos, DDS_RELIABILITY_RELIABLE, 0);
    dds_qset_durability(qos, DDS_DURABILITY_TRANSIENT_LOCAL);
    dds_qset_history(qos, writer ? DDS_HISTORY_KEEP_LAST : DDS_HISTORY_KEEP_ALL, HISTORY_DEPTH);
    dds_qset_durability_service(qos, 0, DDS_HISTORY_KEEP_LAST, HISTORY_DEPTH, DDS_LENGTH_UNLIMITED,
                                DDS_LENGTH_UNLIMITED, DDS_LENGTH_UNLIMITED);
    dds_qset_ignorelocal(qos, DDS_IGNORELOCAL_PARTICIPANT);
    if (writer)
        announcement_put(qos, control->setup.request, control->setup.deadline_ns, &control->setup.type);
    dds_listener_t *listener = dds_create_listener(NULL);
    dds_lset_data_available(listener, on_arrival);
    dds_entity_t endpoint = writer ? dds_create_writer(control->domain.participant, topic, qos, NULL)
                                   : dds_create_reader(control->domain.participant, topic, qos, listener);
    dds_delete_listener(listener);
    dds_delete_qos(qos);
    return endpoint;
}

static dds_entity_t make_topic(const struct control *control, const dds_topic_descriptor_t *type, bool market,
                               const char *subject)
{
    struct label name;
    TEXT_FORMAT(name.text, "ddsweep_%s%s", market ? "market_" : "", subject);
    return domain_make_control_topic(&control->domain, type, name.text);
}

static bool make_endpoints(struct control *control, bool market, const ddsweep_Hello *hello, struct error *error)
{
    dds_entity_t hellos = make_topic(control, &ddsweep_Hello_desc, market, "hello");
    dds_entity_t orders = make_topic(control, &ddsweep_Order_desc, market, "order");
    dds_entity_t reports = make_topic(control, &ddsweep_Report_desc, market, "report");
    control->hellos = make_endpoint(control, hellos, false);
    control->inbox = make_endpoint(control, control->is_server ? reports : orders, false);
    control->outbox = make_endpoint(control, control->is_server ? orders : reports, true);
    if (!market) {
        dds_entity_t supplements = make_topic(control, &ddsweep_Supplement_desc, market, "supplement");
        control->supplements = make_endpoint(control, supplements, !control->is_server);
    }
    dds_return_t greeted = dds_write(make_endpoint(control, hellos, true), hello);
    return domain_check(
        MIN(MIN(control->hellos, control->inbox), MIN(MIN(control->outbox, control->supplements), greeted)),
        "set up the control channel", error);
}

static void send_alive(struct control *control)
{
    if (control->is_server)
        control_send(control, &(ddsweep_Order){.run_id = control->run_id, .body = order_make_alive()});
    else
        control_send(control, &(ddsweep_Report){
                                  .run_id = control->run_id, .sender = control->sender, .body = report_make_alive()});
}

/* A thread of its own, so that a main thread that is busy starting RouDi or sending is not taken for dead. */
static void *keep_alive(void *argument)
{
    struct control *control = argument;
    pthread_mutex_lock(&control->lock);
    while (!control->closing) {
        uint64_t due_ns = control->last_sent_ns + control->alive_interval_ns;
        struct timespec due = clock_timespec(due_ns);
        if (control->alive_interval_ns == NEVER)
            pthread_cond_wait(&control->changed, &control->lock);
        else if (clock_now_ns() < due_ns)
            pthread_cond_clockwait(&control->changed, &control->lock, CLOCK_MONOTONIC, &due);
        else
            send_alive(control);
    }
    pthread_mutex_unlock(&control->lock);
    return NULL;
}

static bool join_domain(struct control *control, const struct control_setup *wanted, struct error *error)
{
    const struct network_config *network = wanted->network;
    uint32_t subscribers = wanted->subscribers;
    uint16_t port = wanted->port ? wanted->port : network_control_port(network, wanted->cookie);
    /* While any reader has samples to acknowledge, each of seven writers sends heartbeats to all peers, and all answer.
     * So the interval grows with the number of peers, or a busy host would never catch up. A market role that listens
     * cannot know that number. */
    uint32_t heartbeat_ms = 60 + 3 * (wanted->market && control->is_server ? MAX_SUBSCRIBERS : subscribers);
    char settings[768];
    TEXT_FORMAT(settings,
                "<Discovery><SPDPInterval>10min</SPDPInterval><LeaseDuration>1hr</LeaseDuration></Discovery>"
                "<Internal><MultipleReceiveThreads>false</MultipleReceiveThreads>"
                "<WriterLingerDuration>0s</WriterLingerDuration>"
                "<HeartbeatInterval max='%ums'>%ums</HeartbeatInterval><NackDelay>60ms</NackDelay></Internal>",
                heartbeat_ms + 440, heartbeat_ms);
    /* Control must outlive a small MTU and lost IP fragments in order to report them. A secured participant's
     * announcement is larger than this, and cannot be split. */
    if (!control_is_secured())
        TEXT_APPEND(settings, "<General><MaxMessageSize>1200B</MaxMessageSize><FragmentSize>1024B</FragmentSize>"
                              "<MaxRexmitMessageSize>1200B</MaxRexmitMessageSize></General>");
    struct domain_setup setup = {
        .local_id = LOCAL_DOMAIN_ID + port,
        .network = network,
        .family = network->family,
        .port = port,
        .settings = settings,
    };
    if (!udp_port_is_free(setup.family, setup.port)) {
        if (control->is_server && network->port)
            return fail(error, "UDP port %u is taken on this host\n  stop what uses it, or choose another --port",
                        port);
        if (control->is_server)
            return fail(error,
                        "domain %u is in use on this host: UDP port %u is taken\n"
                        "  stop the other publisher or DDS application, or choose another --domain-id",
                        network->domain_id, setup.port);
        setup.port = 0; /* any port, so that the publisher can report a duplicate cookie */
    }
    union address *peers = allocate(network->peer_count * MAX(subscribers, 1) * sizeof *peers);
    for (size_t i = 0; i < network->peer_count; i++)
        for (uint32_t other = control->is_server; other <= subscribers; other++)
            peers[setup.peer_count++] = address_with_port(network->peers[i], network_control_port(network, other));
    setup.peers = peers;
    bool joined =
        control_security_open_domain(&control->domain, &setup, control->is_server ? error : &(struct error){0});
    if (!joined && !control->is_server) {
        setup.port = 0; /* a second subscriber with this cookie may have taken the port since the check above */
        joined = control_security_open_domain(&control->domain, &setup, error);
    }
    free(peers);
    return joined;
}

static bool open_participant(struct control *control, struct error *error)
{
    const struct control_setup *setup = &control->setup;
    control->restart_ns = NEVER;
    ddsweep_Hello hello = {.protocol = ddsweep_PROTOCOL, .cookie = setup->cookie, .run_id = setup->run_id};
    TEXT_COPY(hello.host, host_name().text);
    if (!join_domain(control, setup, error) || !make_endpoints(control, setup->market, &hello, error)) {
        if (control->domain.domain > 0 && control_is_secured())
            error_hint(error, "the permissions must allow every topic named ddsweep_*; or " CREDENTIALS_CURE);
        domain_close(&control->domain);
        return false;
    }
    control->participants =
        dds_create_reader(control->domain.participant, DDS_BUILTIN_TOPIC_DCPSPARTICIPANT, NULL, NULL);
    return true;
}

struct control *control_open(const struct control_setup *setup, struct error *error)
{
    if (!resource_check_control(error))
        return NULL;
    struct control *control = allocate(sizeof *control);
    control->setup = *setup;
    control->is_server = setup->cookie == PUBLISHER_COOKIE;
    control->alive_interval_ns = NEVER;
    control->handshake_limit_ns = 2500 * MILLISECOND;
    if (!open_participant(control, error)) {
        free(control);
        return NULL;
    }
    pthread_mutex_init(&control->lock, NULL);
    pthread_cond_init(&control->changed, NULL);
    control->keep_alive_thread = thread_start("keep-alive", keep_alive, control);
    return control;
}

void control_close(struct control *control, uint64_t linger_ns)
{
    pthread_mutex_lock(&control->lock);
    control->closing = true;
    pthread_cond_signal(&control->changed);
    pthread_mutex_unlock(&control->lock);
    pthread_join(control->keep_alive_thread, NULL);
    watchdog_arm(5 * SECOND, "closing the control channel");
    dds_wait_for_acks(control->outbox, (dds_duration_t)linger_ns);
    domain_close(&control->domain);
    watchdog_disarm();
    free(control);
}

void control_flush(const struct control *control)
{
    dds_wait_for_acks(control->outbox, (dds_duration_t)(500 * MILLISECOND));
}

/* Cyclone 0.10 never repeats the last message of a security handshake, so if that is lost, the two participants stay
 * apart for good. An end that has had no hello has sent no report, so it can start afresh as another participant. The
 * limit grows, in case the other end is only busy. If it cannot start, that shows as a peer that does not answer. */
static void restart_handshake(struct control *control)
{
    watchdog_arm(5 * SECOND, "closing the control channel");
    domain_close(&control->domain);
    watchdog_disarm();
    control->handshake_limit_ns += control->handshake_limit_ns / 2;
    open_participant(control, &(struct error){0});
}

uint64_t control_announce(struct control *control)
{
    if (!control->is_server && !control->greeted && clock_now_ns() >= control->restart_ns)
        restart_handshake(control);
    return domain_announce(&control->domain);
}

/* Returns the handle of the message's writer, or 0 if none is waiting. */
static dds_instance_handle_t take(dds_entity_t reader, void *message, size_t size)
{
    dds_sample_info_t info;
    do {
        memset(message, 0, size);
        if (dds_take(reader, &message, &info, 1, 1) != 1)
            return 0;
    } while (!info.valid_data);
    return info.publication_handle;
}

bool control_take_hello(struct control *control, ddsweep_Hello *hello)
{
    if (control_security_poll(control->participants, control->hellos) && control->restart_ns == NEVER)
        control->restart_ns = clock_now_ns() + control->handshake_limit_ns;
    while (take(control->hellos, hello, sizeof *hello)) {
        if ((hello->cookie == PUBLISHER_COOKIE) != control->is_server) {
            control->greeted = true;
            return true;
        }
    }
    return false;
}

bool control_take_order(struct control *control, ddsweep_Order *order)
{
    dds_instance_handle_t writer = take(control->inbox, order, sizeof *order);
    if (writer && order->body._d == ddsweep_ORDER_PLAN)
        control->last_announcement = announcement_of(control->inbox, writer);
    return writer != 0;
}

bool control_take_report(struct control *control, ddsweep_Report *report)
{
    dds_instance_handle_t writer = take(control->inbox, report, sizeof *report);
    if (writer && report->body._d == ddsweep_REPORT_JOIN)
        control->last_announcement = announcement_of(control->inbox, writer);
    return writer != 0;
}

struct announcement control_announcement(const struct control *control)
{
    return control->last_announcement;
}

void control_send_supplement(struct control *control, struct supplement supplement)
{
    char *text = json_dumps(supplement.content, JSON_COMPACT);
    dds_write(control->supplements,
              &(ddsweep_Supplement){supplement.run_id, supplement.sender, supplement.serial, text});
    free(text);
    json_decref(supplement.content);
}

bool control_take_supplement(struct control *control, struct supplement *supplement)
{
    enum { MAX_SUPPLEMENT_BYTES = 1 << 20 };
    ddsweep_Supplement message;
    if (!take(control->supplements, &message, sizeof message))
        return false;
    json_t *content = strlen(message.json) <= MAX_SUPPLEMENT_BYTES ? json_loads(message.json, 0, NULL) : NULL;
    *supplement = (struct supplement){message.run_id, message.sender, message.serial, content};
    dds_sample_free(&message, &ddsweep_Supplement_desc, DDS_FREE_CONTENTS);
    return true;
}

void control_free_report(ddsweep_Report *report)
{
    dds_sample_free(report, &ddsweep_Report_desc, DDS_FREE_CONTENTS);
}

void control_send(struct control *control, const void *message)
{
    control->last_sent_ns = clock_now_ns();
    dds_write(control->outbox, message); /* a message that is lost here shows as a peer that does not answer */
}

void control_keep_alive(struct control *control, uint64_t run_id, uint64_t sender, uint64_t peer_timeout_ns)
{
    pthread_mutex_lock(&control->lock);
    control->run_id = run_id;
    control->sender = sender;
    control->alive_interval_ns = MIN(control->alive_interval_ns, liveness_keep_alive_interval_ns(peer_timeout_ns));
    pthread_cond_signal(&control->changed);
    pthread_mutex_unlock(&control->lock);
}

bool control_check_hello(const ddsweep_Hello *hello, struct error *error)
{
    return hello->protocol == ddsweep_PROTOCOL ||
           fail(error,
                "the %s on %s speaks protocol %u, and this ddsweep speaks %u\n  use the same version at both ends",
                hello->cookie == PUBLISHER_COOKIE ? "publisher" : "subscriber", hello->host, hello->protocol,
                ddsweep_PROTOCOL);
}
