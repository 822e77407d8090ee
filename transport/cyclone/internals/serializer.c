#include "transport/cyclone/internals/serializer.h"

#include <dds/version.h>

#if DDS_VERSION_MAJOR > 0
#include <dds/cdr/dds_cdrstream.h>

size_t serializer_measure(const dds_topic_descriptor_t *type, bool xcdr2, const void *sample)
{
    struct dds_cdrstream_desc description;
    dds_ostream_t stream;
    dds_cdrstream_desc_from_topic_desc(&description, type);
    dds_ostream_init(&stream, &dds_cdrstream_default_allocator, 0, xcdr2 ? 2 : 1);
    bool written = dds_stream_write_sample(&stream, &dds_cdrstream_default_allocator, sample, &description);
    size_t size = written ? stream.m_index : 0;
    dds_ostream_fini(&stream, &dds_cdrstream_default_allocator);
    dds_cdrstream_desc_fini(&description, &dds_cdrstream_default_allocator);
    return size;
}
#else
#include <dds/ddsi/ddsi_cdrstream.h>

size_t serializer_measure(const dds_topic_descriptor_t *type, bool xcdr2, const void *sample)
{
    dds_ostream_t stream;
    dds_ostream_init(&stream, 0, xcdr2 ? 2 : 1);
    size_t size = dds_stream_write(&stream, sample, type->m_ops) ? stream.m_index : 0;
    dds_ostream_fini(&stream);
    return size;
}
#endif
