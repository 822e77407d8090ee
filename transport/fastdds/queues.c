#include "transport/fastdds/queues.h"

#include "base/memory.h"
#include "base/number.h"
#include "base/os/host.h"
#include "base/os/resources.h"
#include "base/random.h"
#include "transport/fastdds/binding.h"

#include <errno.h>
#include <sys/stat.h>
#include <unistd.h>

#define SHM_FOLDER "/dev/shm"

uint32_t queues_number(const struct link_spec *spec, const struct endpoint *endpoint)
{
    enum { FIRST = 1 << 30, ENDS = MAX_SUBSCRIBERS + 1 };
    uint64_t seed = spec->run_id + spec->config.number;
    return FIRST + (uint32_t)(random_next(&seed) % (FIRST / ENDS)) * ENDS + endpoint->cookie % ENDS;
}

bool queues_check_host(struct link_spec *spec, struct error *error)
{
    struct stat status;
    if (stat(SHM_FOLDER, &status) != 0 || access(SHM_FOLDER, R_OK | W_OK) != 0)
        return fail(error,
                    "Fast DDS keeps its shared memory in " SHM_FOLDER ": %s\n  mount one, or use --transport udp",
                    strerror(errno));
    char id[sizeof spec->config.memory_id];
    TEXT_FORMAT(id, "%s/%ju/", host_boot_id().text, (uintmax_t)status.st_dev);
    size_t folder_length = strlen(id);
    TEXT_APPEND(id, "%04x", fastdds_host_id());
    if (spec_is_publisher(spec))
        TEXT_COPY(spec->config.memory_id, id);
    if (strncmp(id, spec->config.memory_id, folder_length) != 0)
        return fail(error, "shared memory needs both ends on one host, and the publisher has another " SHM_FOLDER "\n"
                           "  run them on one host (containers must share " SHM_FOLDER "), or use --transport udp");
    return text_is(id, spec->config.memory_id) ||
           fail(error, "Fast DDS takes the ends for two hosts, since they have other IP addresses\n"
                       "  give them one network (in Docker: --network host), or use --transport udp");
}

bool queues_check_room(uint64_t bytes, struct error *error)
{
    uint64_t room = host_free_bytes(SHM_FOLDER);
    if (room < bytes)
        return fail(error,
                    "Fast DDS needs %s in " SHM_FOLDER " at this end, and %s are free\n"
                    "  enlarge it (in Docker: --shm-size), or use smaller samples",
                    size_label(round_up(bytes, 1 << 20)).text, size_label(room >> 20 << 20).text);
    return resources_check_memory(bytes, "Fast DDS's shared memory", error) &&
           resources_check(&(struct resource_need){.mapped_bytes = 2 * bytes}, "Fast DDS's shared memory", error);
}
