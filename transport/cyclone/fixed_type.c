#include "transport/cyclone/fixed_type.h"

#include "base/text.h"
#include "transport/sample.h"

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
