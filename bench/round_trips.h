/* The clock and the median, for the smallest ping-pong of a middleware. Each takes the arguments `pong SIZE`, or
 * `ping SIZE COUNT`, and its ping end prints the median round trip in nanoseconds. An echo is as large as its ping. */
#pragma once

#include <semaphore.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

enum { HEADER_SIZE = 16, LARGEST_PING = 1 << 20, WARM_UP = 1000 };

static struct {
    size_t size, count, done; /* the count is 0 at the pong end */
    long long sent_ns, *times;
    sem_t finished;
} trips;

static inline long long now_ns(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return now.tv_sec * 1000000000LL + now.tv_nsec;
}

/* Whether this is the ping end. */
static inline bool trips_prepare(int argc, char **argv)
{
    bool pings = argc == 4;
    if (pings || (argc == 3 && strcmp(argv[1], "pong") == 0))
        trips.size = strtoul(argv[2], NULL, 10);
    if (pings)
        trips.count = strtoul(argv[3], NULL, 10);
    trips.times = calloc(WARM_UP + trips.count, sizeof *trips.times);
    if (!trips.times || (pings && trips.count == 0) || trips.size < HEADER_SIZE || trips.size > LARGEST_PING) {
        fprintf(stderr, "usage: %s pong SIZE | ping SIZE COUNT\n", argv[0]);
        exit(2);
    }
    sem_init(&trips.finished, 0, 0);
    return pings;
}

/* Call it for each message that arrives. It says whether to send one. */
static inline bool trips_go_on(void)
{
    if (trips.count == 0)
        return true;
    trips.times[trips.done++] = now_ns() - trips.sent_ns;
    if (trips.done == WARM_UP + trips.count) {
        sem_post(&trips.finished);
        return false;
    }
    trips.sent_ns = now_ns();
    return true;
}

static inline int compare_times(const void *a, const void *b)
{
    long long first = *(const long long *)a, second = *(const long long *)b;
    return (first > second) - (first < second);
}

static inline void trips_run(void (*send_one)(void))
{
    trips.sent_ns = now_ns();
    send_one();
    sem_wait(&trips.finished);
    qsort(trips.times + WARM_UP, trips.count, sizeof *trips.times, compare_times);
    printf("%lld\n", trips.times[WARM_UP + trips.count / 2]);
}
