#include "transport/cyclone/typed/samples.h"

#include "base/memory.h"
#include "transport/cyclone/typed/fit.h"

#include <sys/param.h>

bool typed_samples_make(struct typed_samples *samples, const struct link_spec *spec, struct error *error)
{
    const struct user_type *type = spec->type;
    struct fit smallest;
    if (!type)
        return fail(error, "the publisher sends a type of its own\n  give this end the same --type");
    if (!fit_smallest(type, &smallest, error))
        return false;
    struct fit fit = fit_within(type, smallest, spec->config.max_size);
    if (fit.size != spec->config.max_size)
        return fail(error,
                    "the ends disagree on the type: %s has %u bytes at the publisher, and %zu here\n"
                    "  give both the same files, and the same version of Cyclone DDS",
                    type->name, spec->config.max_size, fit.size);
    samples->type = type;
    samples->taken = allocate(type->descriptor.size);
    return filled_make(&samples->whole, type, fit.count, error) &&
           filled_make(&samples->marker, type, smallest.count, error);
}

void typed_samples_free(struct typed_samples *samples)
{
    if (!samples->type)
        return;
    dds_topic_descriptor_t descriptor = descriptor_for_cyclone(&samples->type->descriptor, samples->type->name);
    dds_sample_free(samples->taken, &descriptor, DDS_FREE_CONTENTS);
    free(samples->taken);
    filled_free(&samples->whole);
    filled_free(&samples->marker);
}

/* The encoding is the one that Cyclone would choose. It is stated, so that it is certain to be the one measured. */
dds_entity_t typed_create_topic(dds_entity_t participant, const char *name, const struct user_type *type)
{
    char type_name[sizeof type->name + 16];
    TEXT_FORMAT(type_name, "ddsweep::Typed::%s", type->name);
    dds_topic_descriptor_t descriptor = descriptor_for_cyclone(&type->descriptor, type_name);
    dds_data_representation_id_t encoding =
        type->uses_xcdr2 ? DDS_DATA_REPRESENTATION_XCDR2 : DDS_DATA_REPRESENTATION_XCDR1;
    dds_qos_t *qos = dds_create_qos();
    dds_qset_data_representation(qos, 1, &encoding);
    dds_entity_t topic = dds_create_topic(participant, &descriptor, name, qos, NULL);
    dds_delete_qos(qos);
    return topic;
}

uint32_t typed_chunk_excess(const struct link_spec *spec)
{
    uint32_t in_memory = spec->type ? spec->type->descriptor.size : 0;
    return in_memory - MIN(in_memory, spec->config.run_max_size);
}
