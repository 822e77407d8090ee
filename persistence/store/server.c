#include "persistence/store/server.h"

#include "base/os/clock.h"
#include "base/os/cpu.h"
#include "base/os/host.h"
#include "base/os/wake.h"
#include "persistence/store/store_buffer.h"

#include <errno.h>
#include <netinet/tcp.h>
#include <poll.h>
#include <stdatomic.h>
#include <unistd.h>

enum { MAX_CLIENTS = MAX_SUBSCRIBERS + 9 };

/* A client has one answer under way at most, and is not read from until that has gone. */
struct client {
    int socket;
    bool known;
    uint32_t cookie;
    struct record request;
    size_t request_length;
    struct record *answer;
    size_t answer_length, answer_sent;
};

struct server {
    int listener;
    uint64_t run_id, messages;
    uint64_t resident_bytes, resident_due_ns;
    struct store_buffer buffer;
    struct client clients[MAX_CLIENTS];
    size_t count;
    pthread_t thread;
    atomic_bool stopping, failed;
    struct error failure;
};

int server_listen(const union address *address, struct error *error)
{
    int listener = socket(address_family(address), SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);
    if (listener >= 0 && setsockopt(listener, SOL_SOCKET, SO_REUSEADDR, &(int){1}, sizeof(int)) == 0 &&
        bind(listener, &address->any, address_length(address)) == 0 && listen(listener, MAX_CLIENTS) == 0)
        return listener;
    fail(error, "cannot listen on TCP port %u: %s\n  if another store has this number, give each its own --store-id",
         ntohs(address->v4.sin_port), strerror(errno));
    if (listener >= 0)
        close(listener);
    return -1;
}

static void disconnect(struct client *client)
{
    if (client->socket >= 0)
        close(client->socket);
    free(client->answer);
    *client = (struct client){.socket = -1};
}

static bool send_answer(struct client *client)
{
    ssize_t sent = send(client->socket, (uint8_t *)client->answer + client->answer_sent,
                        client->answer_length - client->answer_sent, MSG_NOSIGNAL);
    if (sent > 0)
        client->answer_sent += (size_t)sent;
    return sent >= 0 || errno == EAGAIN;
}

/* The body, if any, is already in `client->answer`. */
static bool answer(struct client *client, struct record header)
{
    *client->answer = header;
    client->answer_length = record_length(header.size);
    client->answer_sent = 0;
    return send_answer(client);
}

static bool acknowledge(struct server *server, struct client *client)
{
    struct store_counts *counts = &server->buffer.counts;
    uint64_t now = clock_now_ns();
    if (now >= server->resident_due_ns) {
        server->resident_bytes = host_resident_bytes();
        server->resident_due_ns = now + 250 * MILLISECOND;
    }
    counts->resident_bytes = server->resident_bytes;
    server->messages += counts->messages;
    memcpy(client->answer + 1, counts, sizeof *counts);
    *counts = (struct store_counts){0};
    return answer(client, (struct record){RECORD_HELD, .size = sizeof *counts, .position = server->buffer.end});
}

/* A group commit: all that has arrived goes into one transaction, so a slow commit makes the next one larger. */
static bool take_samples(struct server *server, struct client *client)
{
    size_t room;
    uint8_t *to = store_buffer_room(&server->buffer, &room);
    ssize_t got = recv(client->socket, to, room, 0);
    if (got <= 0)
        return got < 0 && errno == EAGAIN;
    return store_buffer_take(&server->buffer, (size_t)got, &server->failure) && acknowledge(server, client);
}

/* A client replaces any earlier one with the same cookie. */
static bool on_hello(struct server *server, struct client *client)
{
    const struct record *hello = &client->request;
    struct store_buffer *buffer = &server->buffer;
    if (hello->kind != RECORD_HELLO || hello->position != server->run_id || hello->end > buffer->config.subscribers)
        return false;
    for (struct client *other = server->clients; other < server->clients + server->count; other++)
        if (other->known && other->cookie == hello->end)
            disconnect(other);
    client->known = true;
    client->cookie = (uint32_t)hello->end;
    client->answer = allocate_scratch(record_length(persist_chunk_bytes(&buffer->config)));
    const struct record *cursor = &buffer->cursors[client->cookie];
    if (client->cookie != PUBLISHER_COOKIE)
        return answer(client, (struct record){RECORD_CURSOR, .position = cursor->position, .end = cursor->end});
    store_buffer_drop_part(buffer);
    return acknowledge(server, client);
}

static bool take_request(struct server *server, struct client *client)
{
    const struct record *request = &client->request;
    ssize_t got = recv(client->socket, (uint8_t *)&client->request + client->request_length,
                       sizeof *request - client->request_length, 0);
    if (got <= 0)
        return got < 0 && errno == EAGAIN;
    client->request_length += (size_t)got;
    if (client->request_length < sizeof *request)
        return true;
    client->request_length = 0;
    if (!client->known)
        return on_hello(server, client);
    if (request->kind == RECORD_CURSOR) {
        store_buffer_move_cursor(&server->buffer, client->cookie, request);
        return true;
    }
    size_t length;
    return request->kind == RECORD_FETCH &&
           store_buffer_read(&server->buffer, request->position, (uint8_t *)(client->answer + 1), &length,
                             &server->failure) &&
           answer(client, (struct record){RECORD_FETCHED, .size = (uint32_t)length});
}

static bool is_answering(const struct client *client)
{
    return client->answer_sent < client->answer_length;
}

/* False if the client is to be disconnected. */
static bool serve(struct server *server, struct client *client)
{
    if (is_answering(client))
        return send_answer(client);
    if (client->known && client->cookie == PUBLISHER_COOKIE)
        return take_samples(server, client);
    /* Cursors that piled up during a commit are all taken now, or the subscriber would seem to be behind. */
    bool sound = take_request(server, client);
    for (int more = 0; sound && more < 256 && client->known && client->cookie != PUBLISHER_COOKIE &&
                       !is_answering(client) && poll(&(struct pollfd){client->socket, POLLIN}, 1, 0) > 0;
         more++)
        sound = take_request(server, client);
    return sound;
}

static void accept_client(struct server *server)
{
    int socket = accept4(server->listener, NULL, NULL, SOCK_NONBLOCK | SOCK_CLOEXEC);
    size_t slot = 0;
    if (socket < 0)
        return;
    while (slot < server->count && server->clients[slot].socket >= 0)
        slot++;
    if (slot == MAX_CLIENTS) {
        close(socket);
        return;
    }
    setsockopt(socket, IPPROTO_TCP, TCP_NODELAY, &(int){1}, sizeof(int));
    server->clients[slot] = (struct client){socket};
    server->count += slot == server->count;
}

static void *run(void *argument)
{
    struct server *server = argument;
    while (!server->stopping && !error_is_set(&server->failure)) {
        struct pollfd watched[MAX_CLIENTS + 1];
        size_t count = server->count;
        for (size_t i = 0; i < count; i++)
            watched[i] =
                (struct pollfd){server->clients[i].socket, is_answering(&server->clients[i]) ? POLLOUT : POLLIN};
        watched[count] = (struct pollfd){server->listener, POLLIN};
        poll(watched, count + 1, 50);
        for (size_t i = 0; i < count && !error_is_set(&server->failure); i++)
            if (watched[i].revents && server->clients[i].socket >= 0 && !serve(server, &server->clients[i]))
                disconnect(&server->clients[i]);
        if (watched[count].revents)
            accept_client(server);
    }
    for (size_t i = 0; i < server->count; i++)
        disconnect(&server->clients[i]);
    server->failed = error_is_set(&server->failure);
    wake_main();
    return NULL;
}

struct server *server_start(int listener, const char *folder, const ddsweep_Persist *config, uint64_t run_id,
                            struct error *error)
{
    struct server *server = allocate(sizeof *server);
    if (!store_buffer_open(&server->buffer, folder, config, run_id, error)) {
        free(server);
        return NULL;
    }
    server->listener = listener;
    server->run_id = run_id;
    server->thread = thread_start("store", run, server);
    return server;
}

bool server_check(struct server *server, struct error *error)
{
    return !server->failed || fail(error, "%s", server->failure.text);
}

uint64_t server_stop(struct server *server)
{
    if (!server)
        return 0;
    server->stopping = true;
    pthread_join(server->thread, NULL);
    store_buffer_close(&server->buffer);
    uint64_t messages = server->messages;
    free(server);
    return messages;
}
