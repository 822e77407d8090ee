#include "persistence/recovery/store_client.h"

#include "base/os/clock.h"

#include <errno.h>
#include <poll.h>
#include <unistd.h>

/* A store that hangs blocks this thread, and so the other stores, for TIMEOUT_MS. It is skipped for BACK_OFF_MS. */
enum { TIMEOUT_MS = 1000, BACK_OFF_MS = 3000, RECONNECT_MS = 50 };

void store_client_disconnect(struct store_client *client)
{
    if (client->socket >= 0)
        close(client->socket);
    client->socket = -1;
}

static bool give_up(struct store_client *client, uint64_t pause_ms)
{
    store_client_disconnect(client);
    client->reconnect_ns = clock_now_ns() + pause_ms * MILLISECOND;
    return false;
}

static bool await(struct store_client *client, short event)
{
    return poll(&(struct pollfd){client->socket, event}, 1, TIMEOUT_MS) != 0 || give_up(client, BACK_OFF_MS);
}

static bool send_record(struct store_client *client, enum record_kind kind, uint64_t position, uint64_t end)
{
    return store_send_record(client->socket, kind, position, end) || give_up(client, RECONNECT_MS);
}

static bool receive(struct store_client *client, void *to, size_t length)
{
    for (size_t have = 0; have < length;) {
        if (!await(client, POLLIN))
            return false;
        ssize_t got = recv(client->socket, (uint8_t *)to + have, length - have, 0);
        if (got == 0 || (got < 0 && errno != EAGAIN))
            return give_up(client, RECONNECT_MS);
        if (got > 0)
            have += (size_t)got;
    }
    return true;
}

bool store_client_connect(struct store_client *client, uint64_t run_id, uint32_t cookie)
{
    if (client->socket >= 0 || clock_now_ns() < client->reconnect_ns)
        return client->socket >= 0;
    client->socket = store_connect(&client->address);
    if (client->socket < 0)
        return give_up(client, RECONNECT_MS);
    return await(client, POLLOUT) && send_record(client, RECORD_HELLO, run_id, cookie) &&
           receive(client, &client->cursor, sizeof client->cursor) &&
           (client->cursor.kind == RECORD_CURSOR || give_up(client, BACK_OFF_MS));
}

void store_client_acknowledge(struct store_client *client, uint64_t position, uint64_t lost)
{
    if (position > client->cursor.position && send_record(client, RECORD_CURSOR, position, lost))
        client->cursor = (struct record){RECORD_CURSOR, .position = position, .end = lost};
}

size_t store_client_fetch(struct store_client *client, const ddsweep_Persist *persist, uint64_t position,
                          uint8_t *records)
{
    struct record answer;
    if (!send_record(client, RECORD_FETCH, position, 0) || !receive(client, &answer, sizeof answer))
        return 0;
    if (answer.kind != RECORD_FETCHED || answer.size > persist_chunk_bytes(persist))
        return give_up(client, BACK_OFF_MS);
    if (!receive(client, records, answer.size))
        return 0;
    if (!records_are_sound(records, answer.size, persist->max_size))
        return give_up(client, BACK_OFF_MS);
    return answer.size;
}
