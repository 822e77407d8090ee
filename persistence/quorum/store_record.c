#include "persistence/quorum/store_record.h"

#include "results/model/result.h"
#include "results/stats/distribution.h"

#include <math.h>
#include <sys/param.h>

static json_t *name_store(const struct store_roster *roster, uint32_t index)
{
    return json_pack("{si si}", "store", (int)index + 1, "topic", (int)(index / roster->order.group) + 1);
}

static const char *acknowledged_from(const ddsweep_Persist *order)
{
    if (order->pacing == ddsweep_RECEIVER_PACED)
        return "memory";
    return order->sync ? "disk" : "operating system";
}

void store_record_describe(const struct store_roster *roster, json_t *result, struct notes *warnings)
{
    const ddsweep_Persist *order = &roster->order;
    json_t *described = json_object(), *stores = json_array();
    put_text(described, "pacing", pacing_names[order->pacing]);
    put_text(described, "acknowledged_from", acknowledged_from(order));
    put_count(described, "stores_per_topic", order->group);
    put_count(described, "quorum", persist_majority(order));
    put_count(described, "flight_size", roster->flight_size);
    put_count(described, "retention_bytes", order->retention);
    for (uint32_t i = 0; i < persist_store_count(order); i++) {
        const ddsweep_Store *join = &roster->stores[i].join;
        json_t *store = name_store(roster, i);
        put_text(store, "host", join->host);
        put_text(store, "folder", join->folder);
        put_text(store, "file_system", join->file_system);
        json_array_append_new(stores, store);
        if (text_is(join->file_system, "tmpfs") || text_is(join->file_system, "ramfs"))
            notes_add(warnings,
                      "a store's folder is on %s, which is memory, so no disk was measured; name another --store-dir",
                      join->file_system);
    }
    put(described, "stores", stores);
    put(result, "persistence", described);
}

/* The time for a rate. As for the row's other rates, it is never less than the sender took. */
static double seconds_until(uint64_t from_ns, const json_t *row, uint64_t end_ns)
{
    return fmax(fmax((double)(end_ns - MIN(end_ns, from_ns)), get_number(row, "duration_ns")), 1) / 1e9;
}

static json_t *describe_stores(const struct store_roster *roster, const struct quorum_reading *reading,
                               uint64_t timed_from_ns, const json_t *row, struct notes *warnings)
{
    json_t *stores = json_array();
    for (uint32_t i = 0; i < persist_store_count(&roster->order); i++) {
        const struct replica_counts *counts = &reading->stores[i];
        double seconds = seconds_until(timed_from_ns, row, counts->last_held_ns);
        json_t *store = name_store(roster, i);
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
            notes_add(warnings,
                      "store %u was away for part of the stream: it died, or fell too far behind the majority", i + 1);
    }
    return stores;
}

json_t *store_record_recoveries(const ddsweep_Recovery *by_cookie, uint32_t subscribers, struct notes *warnings)
{
    json_t *recoveries = json_array();
    for (uint32_t cookie = 1; cookie <= subscribers; cookie++) {
        const ddsweep_Recovery *found = &by_cookie[cookie];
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
            notes_add(warnings, "subscriber %u missed messages that no store had any more; raise --store-retention",
                      cookie);
    }
    return recoveries;
}

void store_record_step(const struct store_roster *roster, uint64_t timed_from_ns, json_t *row, struct notes *warnings)
{
    struct quorum_reading reading = quorum_read(roster->quorum);
    struct stable_times *times = allocate_scratch(sizeof *times);
    double stable_rate = (double)reading.stable / seconds_until(timed_from_ns, row, reading.last_stable_ns);
    put_count(row, "deepest_flight", quorum_read_times(roster->quorum, times));
    put_count(row, "stable", reading.stable);
    put(row, "stable_rate", json_real(stable_rate));
    put(row, "stable_ns", distribution_of(&times->from_send));
    put(row, "stable_from_due_ns", distribution_of(&times->from_due));
    put_count(row, "out_of_flight", reading.out_of_flight);
    put(row, "stores", describe_stores(roster, &reading, timed_from_ns, row, warnings));
    /* A short stream can fit in the flight whole, and must not then look faster than its stores. */
    if (stable_rate < get_number(row, "achieved_rate")) {
        put(row, "achieved_rate", json_real(stable_rate));
        put(row, "megabits_per_second", json_real(stable_rate * get_number(row, "size_bytes") * 8 / 1e6));
    }
    free(times);
}
