/* Fast DDS for C. binding.cpp is the one file that includes its headers, and decides nothing. */
#pragma once

#include "base/os/net.h"
#include "qos/policies.h"
#include "transport/fastdds/setting_ids.h"
#include "transport/sample.h"

struct fastdds_participant;
struct fastdds_endpoints;
struct traffic_watch;

const char *fastdds_version(void);

/* Any function of the library's own, by which imports_redirect finds it. */
void (*fastdds_member(void))(void);

/* Fast DDS shares memory only among processes for which this is equal. It follows from the host's IP addresses. */
unsigned fastdds_host_id(void);

/* Adds profiles for the whole process, with Fast DDS's own parser. */
bool fastdds_load_profiles(const char *xml, struct error *error);

struct participant_setup {
    uint32_t domain_id;
    const char *profile;     /* or NULL */
    const int64_t *settings; /* by enum setting_id */
    size_t peer_count;

    /* Over UDP */
    union address own;
    const union address *peers;
    struct traffic_watch *watch;

    /* In shared memory, if `own_queue` is not 0. Fast DDS calls these numbers ports too. */
    uint32_t own_queue;
    const uint32_t *peer_queues;
};

struct fastdds_participant *fastdds_participant_open(const struct participant_setup *setup, struct error *error);
void fastdds_participant_close(struct fastdds_participant *participant);

enum sample_type { SAMPLE_PLAIN, SAMPLE_KEYED, SAMPLE_LOANED };

struct endpoints_setup {
    const char *writer_profile, *reader_profile; /* or NULL */
    const int64_t *settings;
    const struct qos *qos;
    enum sample_type type;
    uint32_t max_size, run_max_size;
    const struct label *written_topics, *read_topics;
    size_t writer_count, reader_count;
    union address group; /* on which the readers receive; AF_UNSPEC for unicast */

    /* Runs on Fast DDS's receive thread when a reader has samples; or NULL. */
    void (*on_data)(void *context, size_t reader);
    void (*on_sample)(void *context, const struct sample *sample, size_t size);
    void *context;
};

/* The callbacks may run before it returns, so it stores the endpoints first. Close them whatever the outcome. */
bool fastdds_endpoints_open(struct fastdds_endpoints **endpoints, struct fastdds_participant *participant,
                            const struct endpoints_setup *setup, struct error *error);
void fastdds_endpoints_close(struct fastdds_endpoints *endpoints);

bool fastdds_are_matched(struct fastdds_endpoints *endpoints, size_t peer_count);

/* The last byte of the key in a writer's entity id. */
uint8_t fastdds_writer_key(const struct fastdds_endpoints *endpoints, size_t writer);

enum write_result { WRITE_OK, WRITE_FULL, WRITE_FAILED };

/* NULL if the writer has no sample to lend. */
struct sample *fastdds_claim(struct fastdds_endpoints *endpoints, size_t writer, size_t size);
enum write_result fastdds_write(struct fastdds_endpoints *endpoints, size_t writer, struct sample *sample, size_t size,
                                uint32_t instance, struct error *error);

/* Passes a reader's next sample to on_sample; false if it has none. One thread at a time. */
bool fastdds_take(struct fastdds_endpoints *endpoints, size_t reader);

/* Waits in a waitset until a reader may have samples. After an interrupt it never waits. */
void fastdds_wait(struct fastdds_endpoints *endpoints);
void fastdds_interrupt(struct fastdds_endpoints *endpoints);

/* What Fast DDS says of the endpoints, and what has become of their loans. */
struct endpoint_facts {
    size_t socket_locators, memory_locators; /* on which they send and listen */
    uint64_t loans_copied;
    uintptr_t last_lent, last_taken; /* addresses of loans; 0 if there has been none */
};

struct endpoint_facts fastdds_facts(const struct fastdds_endpoints *endpoints);
