#include "qos/qos.h"
#include "transport/fastdds/link.h"
#include "transport/fastdds/profiles.h"

#include <inttypes.h>

enum { DEEPEST = 1 << 20 };

static bool check_policies(const struct link_config *config, const struct policies *policies, struct error *error)
{
    int64_t instances = config->instances ? config->instances : 1;
    int64_t depth = policies->history == QOS_KEEP_LAST ? policies->depth : 1;
    if (policies->durability > QOS_TRANSIENT_LOCAL)
        return refuse(error, "transient and persistent durability need Fast DDS's database, which ddsweep does not set "
                             "up\n  use volatile or transient-local durability");
    if (policies->destination_order != 0)
        return refuse(error, "Fast DDS cannot order samples by their source timestamp\n"
                             "  use a profile whose destination order is by reception timestamp");
    if (depth * instances > DEEPEST)
        return refuse(error,
                      "Fast DDS sets memory aside for a whole history, so ddsweep allows it %d samples\n"
                      "  lower the depth, or use --history all",
                      DEEPEST);
    return depth * instances <= policies->max_samples ||
           refuse(error,
                  "Fast DDS needs a max_samples of %" PRId64 " for %" PRId64 " instances with this history\n"
                  "  raise that limit, or lower --instances",
                  depth * instances, instances);
}

/* The window counts each sample as it is taken, and relies on the order in which the writer uses its slots again. */
static bool check_loans(const struct link_spec *spec, struct error *error)
{
    const struct qos *qos = &spec->config.qos;
    if (qos->writer.history == QOS_KEEP_ALL || qos->reader.history == QOS_KEEP_ALL)
        return refuse(error, "--zero-copy on Fast DDS has a fixed pool of samples, so it needs keep-last history\n"
                             "  give a depth, such as --history 256");
    if (qos->writer.lifespan != QOS_INFINITE)
        return refuse(error, "--zero-copy on Fast DDS does not go with a lifespan\n  use a profile without one");
    return spec->load <= MAX_LOANING_LOADS ||
           refuse(error, "--zero-copy on Fast DDS has room for %d loads; give fewer", MAX_LOANING_LOADS);
}

bool fastdds_check(const struct link_spec *spec, struct error *error)
{
    const struct link_config *config = &spec->config;
    if (config->protection) /* which a Cyclone DDS publisher could ask of this end */
        return refuse(error, "--secure is DDS Security, which ddsweep sets up only for Cyclone DDS\n  leave it out");
    return check_policies(config, &config->qos.writer, error) && check_policies(config, &config->qos.reader, error) &&
           (!config->zero_copy || check_loans(spec, error)) &&
           profiles_load(spec->middleware.config_paths[MIDDLEWARE_FASTDDS], error);
}
