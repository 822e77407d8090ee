#include "transport/cyclone/endpoints.h"

#include "idl/sample.h"
#include "qos/cyclone.h"
#include "transport/cyclone/domain.h"
#include "transport/cyclone/fixed_type.h"
#include "transport/cyclone/internals/loans.h"
#include "transport/cyclone/internals/release.h"
#include "transport/cyclone/typed/samples.h"

#include <dds/ddsc/dds_statistics.h>
#include <sys/param.h>

static dds_entity_t make_topic(dds_entity_t participant, const struct link_spec *spec, bool pings, size_t number)
{
    const struct link_config *config = &spec->config;
    struct label name;
    if (spec->load)
        TEXT_FORMAT(name.text, "%s_%u", pings ? "ddsweep_load" : "ddsweep_load_echo", spec->load);
    else
        TEXT_FORMAT(name.text, number ? "%s_%zu" : "%s", pings ? "ddsweep_ping" : "ddsweep_echo", number);
    if (config->typed)
        return typed_create_topic(participant, name.text, spec->type);
    if (config->zero_copy)
        return dds_create_fixed_topic(participant, name.text, config->max_size);
    return dds_create_topic(participant, config->instances ? &ddsweep_KeyedSample_desc : &ddsweep_Sample_desc,
                            name.text, NULL, NULL);
}

static dds_qos_t *make_writer_qos(const struct link_spec *spec)
{
    struct policies policies = spec->config.qos.writer;
    if (release_drops_latency_budget(spec)) {
        policies.latency_budget = 0;
        notes_add(spec->warnings, "take the writer's latency_budget out of your application's QoS; it is not applied "
                                  "here, because " LATENCY_BUDGET_FAULT);
    }
    return qos_to_cyclone(&policies, true);
}

bool dds_endpoints_make(struct dds_endpoints *endpoints, dds_entity_t participant, const struct link_spec *spec,
                        dds_on_data_available_fn on_data, void *argument, struct error *error)
{
    const struct link_config *config = &spec->config;
    bool publisher = spec_is_publisher(spec), made = true;
    size_t topics = MAX(config->topics, 1);
    dds_qos_t *writer_qos = make_writer_qos(spec), *reader_qos = qos_to_cyclone(&config->qos.reader, false);
    dds_listener_t *listener = dds_create_listener(argument);
    dds_lset_data_available(listener, on_data);
    for (size_t i = 0; made && spec_sends(spec) && i < (publisher ? topics : 1); i++) {
        endpoints->writers[i] =
            dds_create_writer(participant, make_topic(participant, spec, publisher, i), writer_qos, NULL);
        made = domain_check(endpoints->writers[i], "make a writer with this QoS", error);
        endpoints->writer_count += made;
    }
    for (size_t i = 0; made && i < (publisher ? 1 : topics); i++) {
        endpoints->readers[i] =
            dds_create_reader(participant, make_topic(participant, spec, !publisher, i), reader_qos, listener);
        made = domain_check(endpoints->readers[i], "make a reader with this QoS", error);
        endpoints->reader_count += made;
    }
    dds_delete_listener(listener);
    dds_delete_qos(reader_qos);
    dds_delete_qos(writer_qos);
    return made &&
           (!config->zero_copy || loans_are_available(endpoints->readers[0]) ||
            fail(error, "Cyclone DDS will not loan samples, so --zero-copy would copy\n  check any --cyclone-config"));
}

void dds_endpoints_stop_reading(struct dds_endpoints *endpoints)
{
    while (endpoints->reader_count > 0)
        dds_delete(endpoints->readers[--endpoints->reader_count]);
}

void dds_endpoints_stop_writing(struct dds_endpoints *endpoints)
{
    while (endpoints->writer_count > 0)
        dds_delete(endpoints->writers[--endpoints->writer_count]);
}

bool dds_endpoints_are_matched(const struct dds_endpoints *endpoints, size_t peer_count)
{
    bool matched = true;
    for (size_t i = 0; i < endpoints->reader_count; i++)
        matched &= dds_get_matched_publications(endpoints->readers[i], NULL, 0) >= 1;
    for (size_t i = 0; i < endpoints->writer_count; i++)
        matched &= dds_get_matched_subscriptions(endpoints->writers[i], NULL, 0) >= (int)peer_count;
    return matched;
}

bool dds_endpoints_share_memory(const struct dds_endpoints *endpoints)
{
    return loans_share_memory(endpoints->readers[0]) &&
           (endpoints->writer_count == 0 || loans_share_memory(endpoints->writers[0]));
}

uint64_t dds_endpoints_resent_bytes(const struct dds_endpoints *endpoints)
{
    uint64_t bytes = 0;
    for (size_t i = 0; i < endpoints->writer_count; i++) {
        struct dds_statistics *statistics = dds_create_statistics(endpoints->writers[i]);
        const struct dds_stat_keyvalue *resent = statistics ? dds_lookup_statistic(statistics, "rexmit_bytes") : NULL;
        bytes += resent ? resent->u.u64 : 0;
        dds_delete_statistics(statistics);
    }
    return bytes;
}
