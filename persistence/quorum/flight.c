#include "persistence/quorum/flight.h"

#include <errno.h>
#include <sys/mman.h>
#include <sys/param.h>
#include <unistd.h>

bool flight_open(struct flight *flight, size_t capacity, struct error *error)
{
    capacity = round_up(capacity, (size_t)sysconf(_SC_PAGESIZE));
    int memory = memfd_create("flight", MFD_CLOEXEC);
    uint8_t *ring = mmap(NULL, 2 * capacity, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    bool mapped = memory >= 0 && ring != MAP_FAILED && ftruncate(memory, (off_t)capacity) == 0;
    for (size_t half = 0; mapped && half < 2; half++)
        mapped = mmap(ring + half * capacity, capacity, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_FIXED | MAP_POPULATE,
                      memory, 0) != MAP_FAILED;
    if (!mapped)
        fail(error, "no memory for the messages in flight: %s\n  lower --flight-size", strerror(errno));
    if (memory >= 0)
        close(memory);
    flight->ring = ring == MAP_FAILED ? NULL : ring;
    flight->capacity = capacity;
    return mapped;
}

void flight_close(struct flight *flight)
{
    if (flight->ring)
        munmap(flight->ring, 2 * flight->capacity);
}

static void time_messages(const struct record *record, const ddsweep_Flow *flow, uint64_t now_ns,
                          struct stable_times *times)
{
    for (size_t at = 0; at < record->size; at += flow->size) {
        struct sample header;
        memcpy(&header, (const uint8_t *)record_sample(record) + at, sizeof header);
        if (!header.timestamp_ns || sequence_phase(header.sequence) != PHASE_TIMED)
            continue;
        uint64_t due_ns = flow_due_ns(flow, sequence_index(header.sequence), header.timestamp_ns);
        histogram_record(&times->from_send, now_ns - MIN(now_ns, header.timestamp_ns));
        histogram_record(&times->from_due, now_ns - MIN(now_ns, due_ns));
    }
}

bool flight_retire(struct flight *flight, uint64_t position, const ddsweep_Flow *flow, uint64_t now_ns,
                   struct stable_times *times)
{
    uint64_t stable = 0;
    for (uint64_t head = flight->head; flight->tail < head;) {
        const struct record *record = flight_record(flight, flight->tail);
        if (record->end > position)
            break;
        if (record->stamped)
            time_messages(record, flow, now_ns, times);
        stable = record->end;
        flight->tail += record_length(record->size);
    }
    if (stable)
        flight->stable = stable; /* last, since it lets the sender write over those records */
    return stable != 0;
}

uint64_t flight_seek(const struct flight *flight, uint64_t position)
{
    uint64_t offset = flight->tail;
    while (offset < flight->head && flight_record(flight, offset)->end <= position)
        offset += record_length(flight_record(flight, offset)->size);
    return offset;
}
