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

enum { MAX_CALLERS = MAX_SUBSCRIBERS + 9 };

/* A caller has one answer under way at most, and is not read from until that has gone. */
struct caller {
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
    struct holding holding;
    struct caller callers[MAX_CALLERS];
    size_t count;
    pthread_t thread;
    atomic_bool stopping, failed;
    struct error failure;
};

int server_listen(const union address *address, struct error *error)
{
    int listener = socket(address_family(address), SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);
    if (listener >= 0 && setsockopt(listener, SOL_SOCKET, SO_REUSEADDR, &(int){1}, sizeof(int)) == 0 &&
        bind(listener, &address->any, address_length(address)) == 0 && listen(listener, MAX_CALLERS) == 0)
        return listener;
    fail(error, "cannot listen on TCP port %u: %s\n  if another store has this number, give each its own --store-id",
         ntohs(address->v4.sin_port), strerror(errno));
    if (listener >= 0)
        close(listener);
    return -1;
}

static void hang_up(struct caller *caller)
{
    if (caller->socket >= 0)
        close(caller->socket);
    free(caller->answer);
    *caller = (struct caller){.socket = -1};
}

static bool send_answer(struct caller *caller)
{
    ssize_t sent = send(caller->socket, (uint8_t *)caller->answer + caller->answer_sent,
                        caller->answer_length - caller->answer_sent, MSG_NOSIGNAL);
    caller->answer_sent += sent > 0 ? (size_t)sent : 0;
    return sent >= 0 || errno == EAGAIN;
}

/* Any body is already in place. */
static bool answer(struct caller *caller, struct record header)
{
    *caller->answer = header;
    caller->answer_length = record_length(header.size);
    caller->answer_sent = 0;
    return send_answer(caller);
}

static bool acknowledge(struct server *server, struct caller *caller)
{
    struct store_counts *counts = &server->holding.counts;
    uint64_t now = clock_now_ns();
    if (now >= server->resident_due_ns) {
        server->resident_bytes = host_resident_bytes();
        server->resident_due_ns = now + 250 * MILLISECOND;
    }
    counts->resident_bytes = server->resident_bytes;
    server->messages += counts->messages;
    memcpy(caller->answer + 1, counts, sizeof *counts);
    *counts = (struct store_counts){0};
    return answer(caller, (struct record){RECORD_HELD, .size = sizeof *counts, .position = server->holding.end});
}

/* All that has arrived is one group: the longer a commit takes, the more the next one carries. */
static bool take_samples(struct server *server, struct caller *caller)
{
    size_t room;
    uint8_t *to = holding_room(&server->holding, &room);
    ssize_t got = recv(caller->socket, to, room, 0);
    if (got <= 0)
        return got < 0 && errno == EAGAIN;
    return holding_take(&server->holding, (size_t)got, &server->failure) && acknowledge(server, caller);
}

/* A caller takes the place of any earlier one with its cookie. */
static bool greet(struct server *server, struct caller *caller)
{
    const struct record *hello = &caller->request;
    struct holding *holding = &server->holding;
    if (hello->kind != RECORD_HELLO || hello->position != server->run_id || hello->end > holding->plan.subscribers)
        return false;
    for (struct caller *other = server->callers; other < server->callers + server->count; other++)
        if (other->known && other->cookie == hello->end)
            hang_up(other);
    caller->known = true;
    caller->cookie = (uint32_t)hello->end;
    caller->answer = allocate_scratch(record_length(persist_chunk_bytes(&holding->plan)));
    const struct record *cursor = &holding->cursors[caller->cookie];
    if (caller->cookie != PUBLISHER_COOKIE)
        return answer(caller, (struct record){RECORD_CURSOR, .position = cursor->position, .end = cursor->end});
    holding_drop_part(holding);
    return acknowledge(server, caller);
}

static bool take_request(struct server *server, struct caller *caller)
{
    const struct record *request = &caller->request;
    ssize_t got = recv(caller->socket, (uint8_t *)&caller->request + caller->request_length,
                       sizeof *request - caller->request_length, 0);
    if (got <= 0)
        return got < 0 && errno == EAGAIN;
    if ((caller->request_length += (size_t)got) < sizeof *request)
        return true;
    caller->request_length = 0;
    if (!caller->known)
        return greet(server, caller);
    if (request->kind == RECORD_CURSOR) {
        holding_move_cursor(&server->holding, caller->cookie, request);
        return true;
    }
    size_t length;
    return request->kind == RECORD_FETCH &&
           holding_read(&server->holding, request->position, (uint8_t *)(caller->answer + 1), &length,
                        &server->failure) &&
           answer(caller, (struct record){RECORD_FETCHED, .size = (uint32_t)length});
}

static bool is_answering(const struct caller *caller)
{
    return caller->answer_sent < caller->answer_length;
}

/* False if the caller is to be hung up on. */
static bool serve(struct server *server, struct caller *caller)
{
    if (is_answering(caller))
        return send_answer(caller);
    if (caller->known && caller->cookie == PUBLISHER_COOKIE)
        return take_samples(server, caller);
    /* Cursors that piled up during a commit are all taken now, or the subscriber would seem to be behind. */
    bool sound = take_request(server, caller);
    for (int more = 0; sound && more < 256 && caller->known && caller->cookie != PUBLISHER_COOKIE &&
                       !is_answering(caller) && poll(&(struct pollfd){caller->socket, POLLIN}, 1, 0) > 0;
         more++)
        sound = take_request(server, caller);
    return sound;
}

static void take_call(struct server *server)
{
    int socket = accept4(server->listener, NULL, NULL, SOCK_NONBLOCK | SOCK_CLOEXEC);
    size_t free_place = 0;
    if (socket < 0)
        return;
    while (free_place < server->count && server->callers[free_place].socket >= 0)
        free_place++;
    if (free_place == MAX_CALLERS) {
        close(socket);
        return;
    }
    setsockopt(socket, IPPROTO_TCP, TCP_NODELAY, &(int){1}, sizeof(int));
    server->callers[free_place] = (struct caller){socket};
    server->count += free_place == server->count;
}

static void *run(void *argument)
{
    struct server *server = argument;
    while (!server->stopping && !error_is_set(&server->failure)) {
        struct pollfd watched[MAX_CALLERS + 1];
        size_t count = server->count;
        for (size_t i = 0; i < count; i++)
            watched[i] =
                (struct pollfd){server->callers[i].socket, is_answering(&server->callers[i]) ? POLLOUT : POLLIN};
        watched[count] = (struct pollfd){server->listener, POLLIN};
        poll(watched, count + 1, 50);
        for (size_t i = 0; i < count && !error_is_set(&server->failure); i++)
            if (watched[i].revents && server->callers[i].socket >= 0 && !serve(server, &server->callers[i]))
                hang_up(&server->callers[i]);
        if (watched[count].revents)
            take_call(server);
    }
    for (size_t i = 0; i < server->count; i++)
        hang_up(&server->callers[i]);
    server->failed = error_is_set(&server->failure);
    wake_main();
    return NULL;
}

struct server *server_start(int listener, const char *folder, const ddsweep_Persist *plan, uint64_t run_id,
                            struct error *error)
{
    struct server *server = allocate(sizeof *server);
    if (!holding_open(&server->holding, folder, plan, run_id, error)) {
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
    holding_close(&server->holding);
    uint64_t messages = server->messages;
    free(server);
    return messages;
}
