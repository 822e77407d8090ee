/* A Cyclone application that knows nothing of ddsweep. With an argument it writes, and without one it reads,
 * until SIGINT. Unlike ddsperf, it has a QoS that Cyclone carries in shared memory. */
#include <dds/dds.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

static dds_entity_t make_endpoint(bool writes)
{
    static const uint32_t operations[] = {(uint32_t)DDS_OP_ADR | DDS_OP_TYPE_8BY, 0, DDS_OP_RTS};
    static const dds_topic_descriptor_t type = {.m_size = sizeof(uint64_t),
                                                .m_align = sizeof(uint64_t),
                                                .m_flagset = DDS_TOPIC_FIXED_SIZE,
                                                .m_typename = "Number",
                                                .m_nops = 2,
                                                .m_ops = operations,
                                                .m_meta = ""};
    dds_entity_t participant = dds_create_participant(DDS_DOMAIN_DEFAULT, NULL, NULL);
    dds_entity_t topic = dds_create_topic(participant, &type, "numbers", NULL, NULL);
    return (writes ? dds_create_writer : dds_create_reader)(participant, topic, NULL, NULL);
}

int main(int argc, char **argv)
{
    (void)argv;
    sigset_t stop;
    sigemptyset(&stop);
    sigaddset(&stop, SIGINT);
    sigprocmask(SIG_BLOCK, &stop, NULL);
    bool writes = argc > 1;
    dds_entity_t endpoint = make_endpoint(writes);
    if (endpoint < 0)
        return EXIT_FAILURE;
    while (sigtimedwait(&stop, NULL, &(struct timespec){0, 50000000}) < 0) {
        uint64_t number = 1;
        dds_sample_info_t info;
        if (writes)
            dds_write(endpoint, &number);
        else if (dds_take(endpoint, (void *[]){&number}, &info, 1, 1) == 1)
            dprintf(STDOUT_FILENO, "received\n");
    }
    dds_delete(DDS_CYCLONEDDS_HANDLE);
    return EXIT_SUCCESS;
}
