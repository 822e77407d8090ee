#include "persistence/store_wire.h"

#include <errno.h>
#include <netinet/tcp.h>
#include <unistd.h>

_Static_assert(COUNT_OF(((ddsweep_Persist *)0)->stores) == MAX_STORES, "an order names every store");
_Static_assert(sizeof(struct record) == 24, "records are a stored format");

const char *const pacing_names[] = {"none", "source", "receiver", NULL};

bool record_is_sample(const struct record *record, size_t max_size)
{
    return record->kind == RECORD_SAMPLE && record->size >= SAMPLE_MIN_SIZE && record->size <= max_size &&
           record->end > record->position && record->end - record->position <= record->size / SAMPLE_MIN_SIZE;
}

bool records_are_sound(const uint8_t *records, size_t length, size_t max_size)
{
    size_t at = 0;
    while (at + sizeof(struct record) <= length && record_is_sample(record_at(records, at), max_size))
        at += record_length(record_at(records, at)->size);
    return at == length;
}

union address store_address(const ddsweep_Endpoint *store, const struct network_config *network)
{
    union address address;
    if (address_parse(network->family == AF_INET6 ? store->ipv6 : store->ipv4, &address) && network->family == AF_INET6)
        address.v6.sin6_scope_id = network->interface.index;
    return address_with_port(address, store->port);
}

int store_connect(const union address *address)
{
    int made = socket(address_family(address), SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);
    if (made < 0)
        return -1;
    setsockopt(made, IPPROTO_TCP, TCP_NODELAY, &(int){1}, sizeof(int));
    if (connect(made, &address->any, address_length(address)) == 0 || errno == EINPROGRESS)
        return made;
    close(made);
    return -1;
}

bool store_send_record(int socket, enum record_kind kind, uint64_t position, uint64_t end)
{
    struct record record = {.kind = (uint16_t)kind, .position = position, .end = end};
    return send(socket, &record, sizeof record, MSG_DONTWAIT | MSG_NOSIGNAL) == sizeof record;
}
