/* The smallest ping-pong over Zenoh, as an application would write it: a publisher, and a subscriber whose callback
 * sends the next message. The ping end prints the median round trip in nanoseconds.
 * Usage: ping_pong_zenoh pong | ping SIZE COUNT */
#include <semaphore.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <unistd.h>
#include <zenoh.h>

enum { ECHO_SIZE = 16, WARM_UP = 1000 };

static z_owned_publisher_t publisher;
static uint8_t message[1 << 20];
static size_t size = ECHO_SIZE, count, done;
static long long sent_ns, *times;
static sem_t finished;

static long long now_ns(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return now.tv_sec * 1000000000LL + now.tv_nsec;
}

static void put(void)
{
    z_owned_bytes_t payload;
    z_bytes_from_static_buf(&payload, message, size);
    z_publisher_put(z_loan(publisher), z_move(payload), NULL);
}

static void on_ping(z_loaned_sample_t *sample, void *unused)
{
    (void)sample, (void)unused;
    put();
}

static void on_pong(z_loaned_sample_t *sample, void *unused)
{
    (void)sample, (void)unused;
    times[done++] = now_ns() - sent_ns;
    sent_ns = now_ns();
    if (done < WARM_UP + count)
        put();
    else
        sem_post(&finished);
}

static int compare(const void *a, const void *b)
{
    long long first = *(const long long *)a, second = *(const long long *)b;
    return (first > second) - (first < second);
}

/* The configuration is the file that $ZENOH_CONFIG names. */
static void join(z_owned_session_t *session, const char *writes, const char *reads, z_closure_sample_callback_t call)
{
    z_owned_config_t config;
    if (zc_config_from_env(&config) != Z_OK || z_open(session, z_move(config), NULL) != Z_OK)
        exit(EXIT_FAILURE);
    z_view_keyexpr_t key;
    z_publisher_options_t options;
    z_publisher_options_default(&options);
    options.congestion_control = Z_CONGESTION_CONTROL_BLOCK;
    z_view_keyexpr_from_str(&key, writes);
    z_declare_publisher(z_loan(*session), &publisher, z_loan(key), &options);
    z_owned_closure_sample_t callback;
    z_closure_sample(&callback, call, NULL, NULL);
    z_view_keyexpr_from_str(&key, reads);
    z_declare_background_subscriber(z_loan(*session), z_loan(key), z_move(callback), NULL);
}

int main(int argc, char **argv)
{
    z_owned_session_t session;
    if (argc == 2 && strcmp(argv[1], "pong") == 0) {
        join(&session, "pong", "ping", on_ping);
        return pause();
    }
    if (argc == 4) {
        size = strtoul(argv[2], NULL, 10);
        count = strtoul(argv[3], NULL, 10);
    }
    if (count == 0 || size > sizeof message) {
        fputs("usage: ping_pong_zenoh pong | ping SIZE COUNT\n", stderr);
        return 2;
    }
    times = calloc(WARM_UP + count, sizeof *times);
    sem_init(&finished, 0, 0);
    join(&session, "ping", "pong", on_pong);
    for (z_matching_status_t status = {false}; !status.matching; usleep(200000))
        z_publisher_get_matching_status(z_loan(publisher), &status);
    sent_ns = now_ns();
    put();
    sem_wait(&finished);
    qsort(times + WARM_UP, count, sizeof *times, compare);
    printf("%lld\n", times[WARM_UP + count / 2]);
    z_drop(z_move(session));
    return EXIT_SUCCESS;
}
