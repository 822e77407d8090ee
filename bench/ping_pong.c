/* The floor under any shared-memory transport: one cache line, passed back and forth between two cores.
 * Prints the median round trip in nanoseconds. Usage: ping_pong CPU CPU */
#include "base/memory.h"
#include "base/number.h"
#include "base/os/clock.h"
#include "base/os/cpu.h"
#include "results/stats/histogram.h"

#include <stdatomic.h>
#include <stdio.h>

enum { ROUND_TRIPS = 1000000 };

struct table {
    _Alignas(CACHE_LINE) atomic_uint_fast64_t ball;
    _Alignas(CACHE_LINE) struct histogram times;
};

static void await(struct table *table, uint64_t stroke)
{
    while (atomic_load_explicit(&table->ball, memory_order_acquire) != stroke)
        continue;
}

static void *return_all(void *argument)
{
    struct table *table = argument;
    for (uint64_t stroke = 1; stroke < 2 * (uint64_t)ROUND_TRIPS; stroke += 2) {
        await(table, stroke);
        atomic_store_explicit(&table->ball, stroke + 1, memory_order_release);
    }
    return NULL;
}

static void pin(const char *text)
{
    uint64_t cpu;
    struct error error = {0};
    if (!number_parse_within(text, UNIT_PLAIN, 0, CPU_SETSIZE - 1, &cpu, &error) || !cpu_confine(&cpu, 1, &error)) {
        fprintf(stderr, "ping_pong: %s\n", error.text);
        exit(error.exit_code);
    }
}

int main(int argc, char **argv)
{
    if (argc != 3 || text_is(argv[1], argv[2])) {
        fputs("ping_pong: give two different CPUs\n", stderr);
        return EXIT_USAGE;
    }
    struct table *table = allocate(sizeof *table);
    pin(argv[2]);
    pthread_t opponent = thread_start("pong", return_all, table);
    pin(argv[1]);
    for (uint64_t stroke = 1; stroke < 2 * (uint64_t)ROUND_TRIPS; stroke += 2) {
        uint64_t start_ns = clock_now_ns();
        atomic_store_explicit(&table->ball, stroke, memory_order_release);
        await(table, stroke + 1);
        histogram_record(&table->times, clock_now_ns() - start_ns);
    }
    pthread_join(opponent, NULL);
    printf("%llu\n", (unsigned long long)histogram_percentile(&table->times, 500000));
    free(table);
    return EXIT_OK;
}
