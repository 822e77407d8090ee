/* System V segments, because Linux lets a process attach one that is already marked for removal. A file in /dev/shm
 * would need a name until the last reader had come, and a crash would leave it there. */
#include "base/os/segment.h"

#include "base/memory.h"
#include "base/number.h"
#include "base/os/host.h"
#include "base/os/resources.h"

#include <errno.h>
#include <sys/shm.h>
#include <unistd.h>

/* The first line of a segment holds its handle: the kernel's id below, and a random half above. */
static uint64_t *map(int id, size_t size)
{
    char *start = shmat(id, NULL, 0);
    if ((intptr_t)start == -1)
        return NULL;
    for (size_t at = 0, page = (size_t)getpagesize(); at < CACHE_LINE + size; at += page)
        (void)*(volatile char *)(start + at);
    return (uint64_t *)start;
}

bool segment_create(struct segment *segment, size_t size, struct error *error)
{
    if (!resources_check_memory(size, "the shared segment", error) ||
        !resources_check(&(struct resource_need){.mapped_bytes = size}, "the shared segment", error))
        return false;
    int id = shmget(IPC_PRIVATE, CACHE_LINE + size, IPC_CREAT | 0600);
    uint64_t *start = id < 0 ? NULL : map(id, 0);
    int cause = errno;
    if (id >= 0)
        shmctl(id, IPC_RMID, NULL);
    if (!start)
        return fail(error,
                    "cannot make %s of shared memory: %s\n  `ipcs -l` lists the limits; raise them with sysctl "
                    "kernel.shmmax, shmall or shmmni",
                    size_label(size).text, strerror(cause));
    *start = host_random_id() << 32 | (uint32_t)id;
    *segment = (struct segment){.memory = (char *)start + CACHE_LINE, .handle = *start};
    memset(segment->memory, 0, size);
    return true;
}

bool segment_attach(struct segment *segment, uint64_t handle, size_t size, struct error *error)
{
    if (!resources_check(&(struct resource_need){.mapped_bytes = size}, "the shared segment", error))
        return false;
    int id = (int)(handle & INT32_MAX);
    struct shmid_ds status;
    bool fits = shmctl(id, IPC_STAT, &status) == 0 && status.shm_segsz == CACHE_LINE + size;
    uint64_t *start = fits ? map(id, size) : NULL;
    if (start && *start == handle) {
        *segment = (struct segment){.memory = (char *)start + CACHE_LINE, .handle = handle};
        return true;
    }
    if (start)
        shmdt(start);
    return fail(error, "cannot map the publisher's shared memory\n"
                       "  run both ends on one host, as one user, and in containers with --ipc=host");
}

void segment_detach(struct segment *segment)
{
    if (segment->memory)
        shmdt((char *)segment->memory - CACHE_LINE);
    segment->memory = NULL;
}
