/* Any bytes as a store's answer to a fetch, and from there through a subscriber's gate into its sink. */
#include "persistence/recovery/reorder_buffer.h"
#include "persistence/recovery/store_client.h"
#include "stream/end.h"
#include "tests/fuzz/wire_input.h"

#include <unistd.h>

enum { MAX_SIZE = 64 };

static size_t fetch(struct script answer, const ddsweep_Persist *persist, uint8_t *records)
{
    int ends[2];
    MUST(socketpair(AF_UNIX, SOCK_STREAM | SOCK_NONBLOCK, 0, ends) == 0);
    MUST(write(ends[1], answer.at, answer.left) == (ssize_t)answer.left && shutdown(ends[1], SHUT_WR) == 0);
    struct store_client client = {.socket = ends[0]};
    size_t length = store_client_fetch(&client, persist, 0, records);
    store_client_disconnect(&client);
    close(ends[1]);
    return length;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static struct link_spec spec = {
        .config = {.transport = "ring", .max_size = MAX_SIZE}, .self.cookie = 1, .peer_count = 1};
    static const ddsweep_Persist persist = {.max_size = MAX_SIZE};
    static struct stream_end end;
    static uint8_t *room;
    if (!room) {
        room = allocate(persist_chunk_bytes(&persist));
        stream_end_add(&end, &spec);
    }
    size_t length = fetch((struct script){data, MIN(size, 1 << 15)}, &persist, room);
    if (length == 0)
        return 0;
    uint8_t *records = script_copy((struct script){room, length}, 0);
    struct reorder_buffer buffer = {&end.connections[0]->sink};
    stream_end_expect(&end, &(ddsweep_Step){.forward = {.size = SAMPLE_MIN_SIZE, .pack = 4, .count = 100}});
    reorder_buffer_start_step(&buffer, 0, 0, false);
    reorder_buffer_finish_step(&buffer, 100);
    reorder_buffer_take_fence(&buffer);
    reorder_buffer_take_stored(&buffer, records, length, true);
    MUST(buffer.counts.recovered <= length / SAMPLE_MIN_SIZE && buffer.counts.unavailable <= 100);
    free(records);
    return 0;
}
