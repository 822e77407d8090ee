/* Any bytes as an order or a report in CDR. Whatever passes the check goes to those who trust it. */
#include "control/control_check.h"
#include "persistence/store_wire.h"
#include "publisher/session/admission.h"
#include "stream/end.h"
#include "stream/interval.h"
#include "subscriber/agreement.h"
#include "tests/fuzz/wire_input.h"
#include "transport/cyclone/internals/release.h"
#include "transport/wire.h"

#include <dds/dds.h>

#if CYCLONE_FROM_11
#include <dds/cdr/dds_cdrstream.h>

static bool read_cdr(char *bytes, uint32_t size, const dds_topic_descriptor_t *type, void *message)
{
    static const struct dds_cdrstream_allocator allocator = {malloc, realloc, free};
    struct dds_cdrstream_desc description;
    dds_cdrstream_desc_from_topic_desc(&description, type);
    bool valid = dds_stream_normalize(bytes, size, false, 1, &description, false, &size);
    if (valid)
        dds_stream_read(&(dds_istream_t){(const unsigned char *)bytes, size, 0, 1}, message, &allocator, type->m_ops);
    dds_cdrstream_desc_fini(&description, &allocator);
    return valid;
}
#else
#include <dds/ddsi/ddsi_cdrstream.h>

static bool read_cdr(char *bytes, uint32_t size, const dds_topic_descriptor_t *type, void *message)
{
    bool valid = dds_stream_normalize_data(bytes, &(uint32_t){0}, size, false, 1, type->m_ops);
    if (valid)
        dds_stream_read(&(dds_istream_t){(const unsigned char *)bytes, size, 0, 1}, message, type->m_ops);
    return valid;
}
#endif

static bool decode(struct script script, const dds_topic_descriptor_t *type, void *message)
{
    char *bytes = script_copy(script, 0);
    bool valid = read_cdr(bytes, (uint32_t)script.left, type, message);
    free(bytes);
    return valid;
}

static void close_interval(const ddsweep_Step *step, const ddsweep_Tally *tally)
{
    struct interval_meter meter = {0};
    json_t *interval = interval_close_own(&meter, step, false, tally);
    MUST(get_number(interval, FIELD_RECEIVED) >= 0 && get_number(interval, FIELD_SENT) >= 0);
    json_decref(interval);
}

static void take_step(const ddsweep_Step *step)
{
    static struct link_spec spec = {
        .config = {.transport = "ring", .max_size = SAMPLE_MAX_SIZE}, .self.cookie = 1, .peer_count = 1};
    static struct stream_end end;
    struct sink *sink = end.count ? &end.connections[0]->sink : stream_end_add(&end, &spec);
    ddsweep_Step idle = *step;
    idle.receiver_work_ns = 0;
    stream_end_expect(&end, &idle);
    sink_on_sample(sink, &(struct sample){sequence_make(step->number, PHASE_TIMED, 0), 1}, SAMPLE_MIN_SIZE);
    ddsweep_Tally tally;
    stream_end_read(&end, true, &tally);
    MUST(tally.received <= 1);
    close_interval(step, &tally);
    tally_free(&tally);
}

static void take_order(ddsweep_OrderBody *body)
{
    static const struct subscriber_setup setup = {.transport = "udp", .compression = "lz4", .multicast_ttl = -1};
    if (body->_d == ddsweep_ORDER_PLAN)
        agreement_check_plan(&setup, &body->_u.plan, &(struct error){0});
    else if (body->_d == ddsweep_ORDER_OPEN)
        agreement_adapt_link(&setup, (struct link_config[]){link_config_from_wire(&body->_u.link)}, &(struct error){0});
    else if (body->_d == ddsweep_ORDER_STEP)
        take_step(&body->_u.step);
    else if (body->_d == ddsweep_ORDER_PERSIST)
        MUST(persist_store_count(&body->_u.persist) <= MAX_STORES &&
             persist_chunk_bytes(&body->_u.persist) > body->_u.persist.max_size);
}

static void take_report(const ddsweep_ReportBody *body)
{
    static const struct run_config config = {.subscribers = MAX_SUBSCRIBERS};
    static const struct roster roster = {.config = &config};
    if (body->_d == ddsweep_REPORT_JOIN)
        admission_check_cookie(&roster, &body->_u.join, &(struct error){0});
    else if (body->_d == ddsweep_REPORT_TALLY)
        close_interval(&(ddsweep_Step){.forward = {.size = SAMPLE_MIN_SIZE, .pack = 1, .count = 1}}, &body->_u.tally);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    struct script script = {data, size};
    ddsweep_Order order = {0};
    ddsweep_Report report = {0};
    if (decode(script, &ddsweep_Order_desc, &order) && control_check_order(&order, &(struct error){0}))
        take_order(&order.body);
    if (decode(script, &ddsweep_Report_desc, &report) && control_check_report(&report, &(struct error){0}))
        take_report(&report.body);
    control_free_report(&report);
    return 0;
}
