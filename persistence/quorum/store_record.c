#include "persistence/quorum/store_record.h"

#include "results/model/result.h"
#include "results/stats/distribution.h"

#include <math.h>
#include <sys/param.h>

static json_t *name_store(const struct persistence *persistence, uint32_t index)
{
    return json_pack("{si si}", "store", (int)index + 1, "topic", (int)(index / persistence->order.group) + 1);
}

void persistence_describe(const struct persistence *persistence, json_t *result)
{
    const ddsweep_Persist *order = &persistence->order;
    json_t *described = json_object(), *stores = json_array();
    put_text(described, "pacing", pacing_names[order->pacing]);
    put_text(described, "acknowledged_from",
             order->pacing == ddsweep_RECEIVER_PACED ? "memory"
             : order->sync                           ? "disk"
                                                     : "operating system");
    put_count(described, "stores_per_topic", order->group);
    put_count(described, "quorum", persist_majority(order));
    put_count(described, "flight_size", persistence->config->flight_size);
    put_count(described, "retention_bytes", order->retention);
    for (uint32_t i = 0; i < persist_store_count(order); i++) {
        const ddsweep_Store *join = &persistence->stores[i].join;
        json_t *store = name_store(persistence, i);
        put_text(store, "host", join->host);
        put_text(store, "folder", join->folder);
        put_text(store, "file_system", join->file_system);
        json_array_append_new(stores, store);
        if (text_is(join->file_system, "tmpfs") || text_is(join->file_system, "ramfs"))
            notes_add(persistence->session->roster.warnings,
                      "a store's folder is on %s, which is memory, so no disk was measured; name another --store-dir",
                      join->file_system);
    }
    put(described, "stores", stores);
    put(result, "persistence", described);
}

/* As with the row's other rates, never over less time than the sender took. */
static double seconds_until(const struct persistence *persistence, const json_t *row, uint64_t end_ns)
{
    uint64_t from_ns = persistence->source->counts.timed_from_ns;
    return fmax(fmax((double)(end_ns - MIN(end_ns, from_ns)), get_number(row, "duration_ns")), 1) / 1e9;
}

static json_t *describe_stores(const struct persistence *persistence, const struct quorum_reading *reading,
                               const json_t *row)
{
    json_t *stores = json_array();
    for (uint32_t i = 0; i < persist_store_count(&persistence->order); i++) {
        const struct replica_counts *counts = &reading->stores[i];
        double seconds = seconds_until(persistence, row, counts->last_held_ns);
        json_t *store = name_store(persistence, i);
        put_count(store, "messages", counts->store.messages);
        put(store, "message_rate", json_real((double)counts->store.messages / seconds));
        put_count(store, "disk_bytes", counts->store.disk_bytes);
        put(store, "disk_bytes_per_second", json_real((double)counts->store.disk_bytes / seconds));
        put_count(store, "commits", counts->store.commits);
        put_count(store, "resident_bytes", counts->store.resident_bytes);
        put_count(store, "interruptions", counts->interruptions);
        put(store, "connected", json_boolean(reading->up[i]));
        json_array_append_new(stores, store);
        if (counts->interruptions || !reading->up[i])
            notes_add(persistence->session->roster.warnings,
                      "store %u was away for part of the stream: it died, or fell too far behind the majority", i + 1);
    }
    return stores;
}

static json_t *describe_recoveries(const struct persistence *persistence)
{
    json_t *recoveries = json_array();
    for (uint32_t cookie = 1; cookie <= persistence->config->subscribers; cookie++) {
        const ddsweep_Recovery *found = &persistence->recoveries[cookie];
        if (!found->recovered && !found->resumed_after && !found->unavailable)
            continue;
        json_t *recovery = json_pack("{si}", "cookie", (int)cookie);
        put_count(recovery, "resumed_after", found->resumed_after);
        put_count(recovery, "recovered", found->recovered);
        put_count(recovery, "unavailable", found->unavailable);
        put_count(recovery, "duration_ns", found->duration_ns);
        put(recovery, "message_rate", json_real((double)found->recovered * 1e9 / fmax((double)found->duration_ns, 1)));
        json_array_append_new(recoveries, recovery);
        if (found->unavailable)
            notes_add(persistence->session->roster.warnings,
                      "subscriber %u missed messages that no store had any more; raise --store-retention", cookie);
    }
    return recoveries;
}

void persistence_add_to_row(const struct persistence *persistence, json_t *row)
{
    struct quorum_reading reading = quorum_read(persistence->quorum);
    struct stable_times *times = allocate_scratch(sizeof *times);
    double stable_rate = (double)reading.stable / seconds_until(persistence, row, reading.last_stable_ns);
    put_count(row, "deepest_flight", quorum_read_times(persistence->quorum, times));
    put_count(row, "stable", reading.stable);
    put(row, "stable_rate", json_real(stable_rate));
    put(row, "stable_ns", distribution_of(&times->from_send));
    put(row, "stable_from_due_ns", distribution_of(&times->from_due));
    put_count(row, "out_of_flight", reading.out_of_flight);
    put(row, "stores", describe_stores(persistence, &reading, row));
    put(row, "recoveries", describe_recoveries(persistence));
    /* A deep flight must not make a short stream look faster than its stores. */
    if (stable_rate < get_number(row, "achieved_rate")) {
        put(row, "achieved_rate", json_real(stable_rate));
        put(row, "megabits_per_second", json_real(stable_rate * get_number(row, "size_bytes") * 8 / 1e6));
    }
    free(times);
}
