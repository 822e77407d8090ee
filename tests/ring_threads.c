/* The ring under ThreadSanitizer: one writer and three readers, one of which dies on the way. */
#include "base/os/shortage.h"
#include "transport/shm/ring.h"

#include <sched.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { READERS = 3, MESSAGES = 100000, MAX_SIZE = 200, DEATH = 1000 };

/* The program's own would bring the rest of the program with it. */
void shortage_of_memory(size_t refused_bytes)
{
    fprintf(stderr, "%zu bytes were refused\n", refused_bytes);
    abort();
}

struct reader {
    struct ring ring;
    size_t reader_index;
    bool sleeps;
    uint64_t wrong;
};

static size_t size_of(uint64_t number)
{
    return 1 + number * 7 % MAX_SIZE;
}

static void *read_all(void *argument)
{
    struct reader *reader = argument;
    const atomic_bool never = false;
    ring_attach(&reader->ring, reader->reader_index, reader->sleeps);
    for (uint64_t number = 0; number < MESSAGES; number++) {
        const struct ring_slot *slot;
        if (reader->reader_index == 0 && number == DEATH)
            return NULL; /* without detaching */
        while (!(slot = ring_peek(&reader->ring)))
            reader->sleeps ? ring_sleep(&reader->ring, &never) : (void)sched_yield();
        reader->wrong += slot->size != size_of(number);
        for (size_t at = 0; at < slot->size; at++)
            reader->wrong += slot->message[at] != (uint8_t)number;
        ring_release(&reader->ring);
    }
    ring_detach(&reader->ring);
    return NULL;
}

static uint64_t run(bool sleeps)
{
    struct ring_shape shape = {READERS, 8, MAX_SIZE};
    void *memory = allocate(ring_bytes(shape));
    struct ring writer = ring_view(memory, shape);
    struct reader readers[READERS];
    pthread_t threads[READERS];
    ring_format(&writer);
    for (size_t i = 0; i < READERS; i++) {
        readers[i] = (struct reader){ring_view(memory, shape), i, sleeps};
        pthread_create(&threads[i], NULL, read_all, &readers[i]);
    }
    while (!ring_all_attached(&writer))
        sched_yield();
    for (uint64_t number = 0; number < MESSAGES; number++) {
        void *message;
        while (!(message = ring_claim(&writer)))
            sched_yield();
        memset(message, (uint8_t)number, size_of(number));
        ring_commit(&writer, size_of(number));
    }
    uint64_t wrong = 0;
    for (size_t i = 0; i < READERS; i++) {
        pthread_join(threads[i], NULL);
        wrong += readers[i].wrong + (readers[i].ring.position != (i == 0 ? DEATH : MESSAGES));
    }
    return wrong; /* the memory stays: the sanitizer objects to freeing a lock whose owner died */
}

int main(void)
{
    uint64_t wrong = run(false) + run(true);
    printf("%llu wrong\n", (unsigned long long)wrong);
    return wrong != 0;
}
