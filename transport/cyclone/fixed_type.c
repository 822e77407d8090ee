#include "transport/cyclone/fixed_type.h"

#include "base/text.h"
#include "transport/sample.h"

#include <dds/ddsi/ddsi_serdata.h>
#include <pthread.h>
#include <stdatomic.h>

/* These are global because Cyclone's serdata operations take no context argument. */
static struct ddsi_serdata_ops counting_operations;
static ddsi_serdata_from_sample_t serialize;
static atomic_uint_fast64_t serialized;

/* A loaned sample that is not copied never comes here, so counting costs the zero-copy path nothing. */
static struct ddsi_serdata *count_and_serialize(const struct ddsi_sertype *type, enum ddsi_serdata_kind kind,
                                                const void *sample)
{
    serialized += kind == SDK_DATA;
    return serialize(type, kind, sample);
}

void dds_fixed_count_serializations(const struct ddsi_sertype *type)
{
    static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
    pthread_mutex_lock(&lock);
    if (!serialize) {
        counting_operations = *type->serdata_ops;
        serialize = counting_operations.from_sample;
        counting_operations.from_sample = count_and_serialize;
    }
    pthread_mutex_unlock(&lock);
    /* Release: a thread that is writing sees the whole table, or the old one. */
    __atomic_store_n(&((struct ddsi_sertype *)type)->serdata_ops, &counting_operations, __ATOMIC_RELEASE);
}

uint64_t dds_fixed_samples_serialized(void)
{
    return serialized;
}

/* What idlc would generate, with the array's length filled in. Cyclone copies it. */
dds_entity_t dds_create_fixed_topic(dds_entity_t participant, const char *name, uint32_t size)
{
    const uint32_t word = (uint32_t)DDS_OP_ADR | DDS_OP_TYPE_8BY;
    const uint32_t octets = (uint32_t)DDS_OP_ADR | DDS_OP_TYPE_ARR | DDS_OP_SUBTYPE_1BY;
    bool has_payload = size > SAMPLE_MIN_SIZE;
    const uint32_t operations[] = {word,
                                   offsetof(struct sample, sequence),
                                   word,
                                   offsetof(struct sample, timestamp_ns),
                                   has_payload ? octets : DDS_OP_RTS,
                                   offsetof(struct sample, payload),
                                   size - SAMPLE_MIN_SIZE,
                                   DDS_OP_RTS};
    struct label type_name;
    TEXT_FORMAT(type_name.text, "ddsweep::Fixed%u", size);
    dds_topic_descriptor_t type = {.m_size = size,
                                   .m_align = sizeof(uint64_t),
                                   .m_flagset = DDS_TOPIC_FIXED_SIZE,
                                   .m_typename = type_name.text,
                                   .m_nops = has_payload ? 4 : 3,
                                   .m_ops = operations,
                                   .m_meta = ""};
    return dds_create_topic(participant, &type, name, NULL, NULL);
}
