#include "persistence/quorum/store_record.h"

#include "results/model/result.h"
#include "results/stats/distribution.h"

#include <math.h>
#include <sys/param.h>

static json_t *name_store(const struct store_roster *roster, uint32_t index)
{
    return json_pack("{si si}", FIELD_STORE->key, (int)index + 1, FIELD_TOPIC->key,
                     (int)(index / roster->order.group) + 1);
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
    put_text(described, FIELD_PACING, pacing_names[order->pacing]);
    put_text(described, FIELD_ACKNOWLEDGED_FROM, acknowledged_from(order));
    put_count(described, FIELD_STORES_PER_TOPIC, order->group);
    put_count(described, FIELD_QUORUM, persist_majority(order));
    put_count(described, FIELD_FLIGHT_SIZE, roster->flight_size);
    put_count(described, FIELD_RETENTION_BYTES, order->retention);
    for (uint32_t i = 0; i < persist_store_count(order); i++) {
        const ddsweep_Store *join = &roster->stores[i].join;
        json_t *store = name_store(roster, i);
        put_text(store, FIELD_HOST_NAME, join->host);
        put_text(store, FIELD_FOLDER, join->folder);
        put_text(store, FIELD_FILE_SYSTEM, join->file_system);
        json_array_append_new(stores, store);
        if (text_is(join->file_system, "tmpfs") || text_is(join->file_system, "ramfs"))
            notes_add(warnings,
                      "name another --store-dir, because a store's folder is on %s, which is memory, so no disk "
                      "was measured",
                      join->file_system);
    }
    put(described, FIELD_STORES, stores);
    put(result, FIELD_PERSISTENCE, described);
}

/* The time for a rate. As for the row's other rates, it is never less than the sender took. */
static double seconds_until(uint64_t from_ns, const json_t *row, uint64_t end_ns)
{
    return fmax(fmax((double)(end_ns - MIN(end_ns, from_ns)), get_number(row, FIELD_DURATION_NS)), 1) / 1e9;
}

static json_t *describe_stores(const struct store_roster *roster, const struct quorum_reading *reading,
                               uint64_t timed_from_ns, const json_t *row, struct notes *warnings)
{
    json_t *stores = json_array();
    for (uint32_t i = 0; i < persist_store_count(&roster->order); i++) {
        const struct replica_counts *counts = &reading->stores[i];
        double seconds = seconds_until(timed_from_ns, row, counts->last_held_ns);
        json_t *store = name_store(roster, i);
        put_count(store, FIELD_MESSAGES, counts->store.messages);
        put(store, FIELD_MESSAGE_RATE, json_real((double)counts->store.messages / seconds));
        put_count(store, FIELD_DISK_BYTES, counts->store.disk_bytes);
        put(store, FIELD_DISK_BYTES_PER_SECOND, json_real((double)counts->store.disk_bytes / seconds));
        put_count(store, FIELD_COMMITS, counts->store.commits);
        put_count(store, FIELD_RESIDENT_BYTES, counts->store.resident_bytes);
        put_count(store, FIELD_INTERRUPTIONS, counts->interruptions);
        put(store, FIELD_CONNECTED, json_boolean(reading->up[i]));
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
        json_t *recovery = json_pack("{si}", FIELD_COOKIE->key, (int)cookie);
        put_count(recovery, FIELD_RESUMED_AFTER, found->resumed_after);
        put_count(recovery, FIELD_RECOVERED, found->recovered);
        put_count(recovery, FIELD_UNAVAILABLE, found->unavailable);
        put_count(recovery, FIELD_DURATION_NS, found->duration_ns);
        put(recovery, FIELD_MESSAGE_RATE,
            json_real((double)found->recovered * 1e9 / fmax((double)found->duration_ns, 1)));
        json_array_append_new(recoveries, recovery);
        if (found->unavailable)
            notes_add(warnings,
                      "raise --store-retention, because subscriber %u missed messages that no store had any more",
                      cookie);
    }
    return recoveries;
}

void store_record_step(const struct store_roster *roster, uint64_t timed_from_ns, json_t *row, struct notes *warnings)
{
    struct quorum_reading reading = quorum_read(roster->quorum);
    struct stable_times *times = allocate_scratch(sizeof *times);
    double stable_rate = (double)reading.stable / seconds_until(timed_from_ns, row, reading.last_stable_ns);
    put_count(row, FIELD_DEEPEST_FLIGHT, quorum_read_times(roster->quorum, times));
    put_count(row, FIELD_STABLE, reading.stable);
    put(row, FIELD_STABLE_RATE, json_real(stable_rate));
    put(row, FIELD_STABLE_NS, distribution_of(&times->from_send));
    put(row, FIELD_STABLE_FROM_DUE_NS, distribution_of(&times->from_due));
    put_count(row, FIELD_OUT_OF_FLIGHT, reading.out_of_flight);
    put(row, FIELD_STORES, describe_stores(roster, &reading, timed_from_ns, row, warnings));
    /* A short stream can fit in the flight whole, and must not then look faster than its stores. */
    if (stable_rate < get_number(row, FIELD_ACHIEVED_RATE)) {
        put(row, FIELD_ACHIEVED_RATE, json_real(stable_rate));
        put(row, FIELD_MEGABITS_PER_SECOND, json_real(stable_rate * get_number(row, FIELD_SIZE_BYTES) * 8 / 1e6));
    }
    free(times);
}
