/* The smallest ping-pong over Cyclone DDS: a writer, and a reader whose listener sends the next message. Both are
 * reliable and keep the last one. */
#include "idl/sample.h"
#include "round_trips.h"

#include <dds/dds.h>
#include <unistd.h>

static dds_entity_t writer;

static void put(void)
{
    static uint8_t payload[LARGEST_PING];
    uint32_t length = (uint32_t)trips.size - HEADER_SIZE;
    dds_write(writer, &(ddsweep_Sample){.payload = {._buffer = payload, ._length = length}});
}

static void on_data(dds_entity_t reader, void *unused)
{
    static ddsweep_Sample sample;
    void *slot = &sample;
    dds_sample_info_t info;
    (void)unused;
    if (dds_take(reader, &slot, &info, 1, 1) == 1 && info.valid_data && trips_go_on())
        put();
}

int main(int argc, char **argv)
{
    bool pings = trips_prepare(argc, argv);
    dds_entity_t participant = dds_create_participant(DDS_DOMAIN_DEFAULT, NULL, NULL);
    dds_entity_t ping = dds_create_topic(participant, &ddsweep_Sample_desc, "ping", NULL, NULL);
    dds_entity_t pong = dds_create_topic(participant, &ddsweep_Sample_desc, "pong", NULL, NULL);
    dds_qos_t *qos = dds_create_qos();
    dds_qset_reliability(qos, DDS_RELIABILITY_RELIABLE, DDS_SECS(1));
    dds_listener_t *listener = dds_create_listener(NULL);
    dds_lset_data_available(listener, on_data);
    writer = dds_create_writer(participant, pings ? ping : pong, qos, NULL);
    if (writer < 0 || dds_create_reader(participant, pings ? pong : ping, qos, listener) < 0)
        return EXIT_FAILURE;
    if (!pings)
        return pause();
    for (dds_publication_matched_status_t status = {0}; status.current_count == 0; usleep(200000))
        dds_get_publication_matched_status(writer, &status);
    trips_run(put);
    dds_delete(participant);
    return EXIT_SUCCESS;
}
