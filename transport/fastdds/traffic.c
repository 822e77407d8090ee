#include "transport/fastdds/traffic.h"

#include "base/memory.h"
#include "base/os/clock.h"
#include "base/random.h"
#include "transport/cyclone/rtps.h"

#include <stdatomic.h>

/* From the DDSI-RTPS specification. A sender writes in its own byte order. */
enum { RTPS_HEADER_BYTES = 20, SUBMESSAGE_HEADER_BYTES = 4, DATA = 0x15, DATA_FRAG = 0x16, BUILT_IN_OR_VENDOR = 0xc0 };

struct data_submessage {
    uint8_t kind, flags;
    uint16_t length, extra_flags, to_inline_qos;
    uint8_t reader[4], writer[4];
    uint32_t sequence_high, sequence_low;
    uint32_t first_fragment; /* only in a DATA_FRAG */
};

/* Fast DDS holds a writer's lock while it sends for it, so each of these has one thread at a time that changes it. */
struct writer_traffic {
    _Alignas(CACHE_LINE) atomic_uint_fast64_t unicast_bytes;
    atomic_uint_fast64_t multicast_bytes, resent_bytes;
    uint64_t last_sequence, random;
    uint32_t last_fragment;
};

struct traffic_watch {
    struct writer_traffic writers[UINT8_MAX + 1];
    uint32_t loss_ppm;
    atomic_bool logging;
};

struct traffic_watch *traffic_watch_make(uint32_t loss_ppm)
{
    struct traffic_watch *watch = allocate(sizeof *watch);
    watch->loss_ppm = loss_ppm;
    watch->logging = true;
    for (size_t key = 0; key < COUNT_OF(watch->writers); key++)
        watch->writers[key].random = clock_now_ns();
    return watch;
}

static void add(atomic_uint_fast64_t *count, uint64_t bytes)
{
    atomic_store_explicit(count, atomic_load_explicit(count, memory_order_relaxed) + bytes, memory_order_relaxed);
}

static void read_data(struct traffic_watch *watch, struct datagram *datagram, const struct data_submessage *data)
{
    struct writer_traffic *writer = &watch->writers[data->writer[2]];
    uint64_t sequence = (uint64_t)data->sequence_high << 32 | data->sequence_low;
    uint32_t fragment = data->kind == DATA_FRAG ? data->first_fragment : 0;
    datagram->writer = writer;
    if (sequence < writer->last_sequence || (sequence == writer->last_sequence && fragment <= writer->last_fragment)) {
        add(&writer->resent_bytes, data->length);
        return;
    }
    writer->last_sequence = sequence;
    writer->last_fragment = fragment;
    datagram->fresh_bytes += data->length;
}

/* Fast DDS 3 keeps a payload in a piece of its own, but never divides a submessage's header. */
void traffic_read(struct traffic_watch *watch, struct datagram *datagram, const uint8_t *piece, size_t length)
{
    size_t start = datagram->position, end = start + length;
    datagram->position = end;
    if (start == 0)
        datagram->next_submessage = RTPS_HEADER_BYTES;
    while (datagram->next_submessage >= start && datagram->next_submessage + SUBMESSAGE_HEADER_BYTES <= end) {
        struct data_submessage data = {0};
        size_t left = end - datagram->next_submessage;
        memcpy(&data, piece + length - left, left < sizeof data ? left : sizeof data);
        datagram->next_submessage += SUBMESSAGE_HEADER_BYTES + (size_t)data.length;
        if ((data.kind == DATA || data.kind == DATA_FRAG) && left >= offsetof(struct data_submessage, first_fragment) &&
            !(data.writer[3] & BUILT_IN_OR_VENDOR))
            read_data(watch, datagram, &data);
    }
}

bool traffic_should_drop(const struct traffic_watch *watch, const struct datagram *datagram)
{
    return datagram->fresh_bytes && random_chance(&datagram->writer->random, watch->loss_ppm);
}

void traffic_note_sent(const struct datagram *datagram, bool by_unicast, bool by_multicast)
{
    if (datagram->fresh_bytes && by_unicast)
        add(&datagram->writer->unicast_bytes, datagram->fresh_bytes);
    if (datagram->fresh_bytes && by_multicast)
        add(&datagram->writer->multicast_bytes, datagram->fresh_bytes);
}

void traffic_note_received(const uint8_t *bytes, size_t length, uint16_t own_port, const union address *source)
{
    struct remote_participant sender = {.port = own_port, .source = address_with_port(*source, 0)};
    if (rtps_read_sender(bytes, length, &sender))
        network_log_participant(&sender);
}

void traffic_stop_logging(struct traffic_watch *watch)
{
    watch->logging = false;
}

bool traffic_is_logging(const struct traffic_watch *watch)
{
    return atomic_load_explicit(&watch->logging, memory_order_relaxed);
}

void traffic_add_writer(const struct traffic_watch *watch, uint8_t key, struct traffic_totals *totals)
{
    totals->unicast_bytes += watch->writers[key].unicast_bytes;
    totals->multicast_bytes += watch->writers[key].multicast_bytes;
    totals->resent_bytes += watch->writers[key].resent_bytes;
}

void traffic_forget_writer(struct traffic_watch *watch, uint8_t key)
{
    watch->writers[key] = (struct writer_traffic){.random = clock_now_ns()};
}
