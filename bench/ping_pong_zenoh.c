/* The smallest ping-pong over Zenoh: a publisher, and a subscriber whose callback sends the next message. Its
 * configuration is the file that $ZENOH_CONFIG names. */
#include "round_trips.h"

#include <unistd.h>
#include <zenoh.h>

static z_owned_publisher_t publisher;

static void put(void)
{
    static uint8_t message[LARGEST_PING];
    z_owned_bytes_t payload;
    z_bytes_from_static_buf(&payload, message, trips.size);
    z_publisher_put(z_loan(publisher), z_move(payload), NULL);
}

static void on_sample(z_loaned_sample_t *sample, void *unused)
{
    (void)sample, (void)unused;
    if (trips_go_on())
        put();
}

int main(int argc, char **argv)
{
    bool pings = trips_prepare(argc, argv);
    z_owned_config_t config;
    z_owned_session_t session;
    if (zc_config_from_env(&config) != Z_OK || z_open(&session, z_move(config), NULL) != Z_OK)
        return EXIT_FAILURE;
    z_view_keyexpr_t key;
    z_publisher_options_t options;
    z_publisher_options_default(&options);
    options.congestion_control = Z_CONGESTION_CONTROL_BLOCK;
    z_view_keyexpr_from_str(&key, pings ? "ping" : "pong");
    z_declare_publisher(z_loan(session), &publisher, z_loan(key), &options);
    z_owned_closure_sample_t callback;
    z_closure_sample(&callback, on_sample, NULL, NULL);
    z_view_keyexpr_from_str(&key, pings ? "pong" : "ping");
    z_declare_background_subscriber(z_loan(session), z_loan(key), z_move(callback), NULL);
    if (!pings)
        return pause();
    for (z_matching_status_t status = {false}; !status.matching; usleep(200000))
        z_publisher_get_matching_status(z_loan(publisher), &status);
    trips_run(put);
    z_drop(z_move(session));
    return EXIT_SUCCESS;
}
