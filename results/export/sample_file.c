#include "results/export/sample_file.h"

#include "base/io/output.h"
#include "base/memory.h"
#include "base/os/clock.h"
#include "base/os/cpu.h"

#include <inttypes.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <sys/eventfd.h>
#include <unistd.h>

enum { CAPACITY = 1 << 18 };

struct entry {
    uint64_t first, second, duration_ns;
    const char *kind;
};

struct sample_file {
    struct entry entries[CAPACITY];
    _Alignas(CACHE_LINE) atomic_uint_fast64_t added;
    uint64_t waits;
    _Alignas(CACHE_LINE) atomic_uint_fast64_t written;
    atomic_bool closing;
    enum sample_layout layout;
    int bell;
    pthread_t drainer;
    struct output output;
};

static void write_entry(const struct sample_file *file, const struct entry *entry)
{
    if (file->layout == SAMPLES_ETA)
        fprintf(file->output.file, "%s, %" PRIu64 ", %" PRIu64 ", %.3f\n", entry->kind, entry->first / 1000,
                entry->second / 1000, (double)entry->duration_ns / 1000);
    else
        fprintf(file->output.file, "%" PRIu64 ",%" PRIu64 ",%" PRIu64 "\n", entry->first, entry->second,
                entry->duration_ns);
}

static void *drain(void *argument)
{
    struct sample_file *file = argument;
    for (bool last = false; !last;) {
        eventfd_t rings;
        eventfd_read(file->bell, &rings);
        last = file->closing;
        for (uint64_t at = file->written, end = file->added; at < end; at++) {
            write_entry(file, &file->entries[at % CAPACITY]);
            /* Release: the entry is read before the producer may reuse it. */
            atomic_store_explicit(&file->written, at + 1, memory_order_release);
        }
    }
    return NULL;
}

struct sample_file *sample_file_open(const char *path, enum sample_layout layout, struct error *error)
{
    struct sample_file *file = allocate(sizeof *file);
    if (!output_open(&file->output, path, error)) {
        free(file);
        return NULL;
    }
    file->layout = layout;
    fputs(layout == SAMPLES_ETA ? "Message type, Send time, Receive time, Latency (usec)\n"
                                : "size_bytes,sequence,round_trip_ns\n",
          file->output.file);
    file->bell = eventfd(0, EFD_CLOEXEC);
    file->drainer = thread_start("sample-file", drain, file);
    return file;
}

static void await_backlog(struct sample_file *file, uint64_t at_most)
{
    eventfd_write(file->bell, 1);
    while (file->added - file->written > at_most)
        clock_sleep_ns(200 * MICROSECOND);
}

void sample_file_add_kind(struct sample_file *file, const char *kind, uint64_t first, uint64_t second,
                          uint64_t duration_ns)
{
    uint64_t at = file->added, backlog = at - file->written;
    if (backlog == CAPACITY) {
        file->waits++;
        await_backlog(file, CAPACITY / 4);
    } else if (backlog >= CAPACITY / 2 && at % (CAPACITY / 16) == 0) {
        eventfd_write(file->bell, 1);
    }
    file->entries[at % CAPACITY] = (struct entry){first, second, duration_ns, kind};
    /* Release: the entry is whole before the drainer can see it. */
    atomic_store_explicit(&file->added, at + 1, memory_order_release);
}

void sample_file_flush(struct sample_file *file)
{
    await_backlog(file, 0);
}

uint64_t sample_file_waits(const struct sample_file *file)
{
    return file->waits;
}

bool sample_file_close(struct sample_file *file, bool keep_empty, struct error *error)
{
    file->closing = true;
    eventfd_write(file->bell, 1);
    pthread_join(file->drainer, NULL);
    close(file->bell);
    bool saved = true;
    if (file->added || keep_empty)
        saved = output_commit(&file->output, error);
    else
        output_discard(&file->output);
    free(file);
    return saved;
}
