/* Stands in for the files that call iceoryx, in a build without it. The name stays known, so that it can be refused. */
#include "base/parts.h"
#include "transport/catalogue.h"
#include "transport/shm/roudi.h"

const struct transport iceoryx_transport = {"iceoryx", "not built", .max_size = SAMPLE_MAX_SIZE};

bool roudi_join(struct link_spec *spec, size_t overhead, struct error *error)
{
    (void)spec;
    (void)overhead;
    return part_refuse(PART_ICEORYX, "shared memory", error);
}
