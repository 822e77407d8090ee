#include "base/os/resources.h"

#include "base/io/input.h"
#include "base/memory.h"
#include "base/number.h"
#include "base/os/host.h"
#include "base/os/shortage.h"

#include <errno.h>
#include <inttypes.h>
#include <limits.h>
#include <malloc.h>
#include <semaphore.h>
#include <signal.h>
#include <sys/eventfd.h>
#include <sys/mman.h>
#include <sys/param.h>
#include <sys/resource.h>
#include <sys/select.h>
#include <unistd.h>

static rlim_t limit_on(__rlimit_resource_t resource)
{
    struct rlimit limit = {RLIM_INFINITY};
    getrlimit(resource, &limit);
    return limit.rlim_cur;
}

void resources_hint_descriptors(struct error *error)
{
    error_hint(error, "`ulimit -n` is %ju: raise it, to 1024 or more (in Docker: --ulimit nofile=4096)",
               (uintmax_t)limit_on(RLIMIT_NOFILE));
}

/* False if there is no such limit. */
static bool hint_memory_limits(struct error *error)
{
    rlim_t space = limit_on(RLIMIT_AS), data = limit_on(RLIMIT_DATA);
    if (space != RLIM_INFINITY)
        error_hint(error, "address space is limited to %s: lift that with `ulimit -v unlimited`",
                   size_label(space).text);
    if (data != RLIM_INFINITY)
        error_hint(error, "data is limited to %s: lift that with `ulimit -d unlimited`", size_label(data).text);
    return space != RLIM_INFINITY || data != RLIM_INFINITY;
}

void resources_hint_memory(struct error *error)
{
    if (!hint_memory_limits(error))
        error_hint(error, "free some memory, or use smaller --sizes; under --lock-memory, raise `ulimit -l`");
}

/* The kernel gives one error for every limit that a thread can meet. */
void resources_hint_threads(struct error *error)
{
    rlim_t stack = limit_on(RLIMIT_STACK), tasks = limit_on(RLIMIT_NPROC);
    bool memory_is_limited = hint_memory_limits(error);
    if (stack != RLIM_INFINITY && (memory_is_limited || stack > 64 << 20))
        error_hint(error, "each thread reserves a stack of %s, which `ulimit -s` sets", size_label(stack).text);
    if (tasks != RLIM_INFINITY)
        error_hint(error, "this user may have %ju processes and threads: if that is too few, raise `ulimit -u`",
                   (uintmax_t)tasks);
    error_hint(error, "a container or a service may limit them too (in Docker: --pids-limit; in systemd: TasksMax)");
}

static bool check_descriptors(const struct resource_need *need, const char *purpose, struct error *error)
{
    struct rlimit files;
    if (getrlimit(RLIMIT_NOFILE, &files) == 0 && files.rlim_cur < MIN(files.rlim_max, FD_SETSIZE))
        setrlimit(RLIMIT_NOFILE, &(struct rlimit){MIN(files.rlim_max, FD_SETSIZE), files.rlim_max});
    int *taken = allocate_scratch(need->descriptors * sizeof *taken), cause = 0;
    unsigned count = 0;
    while (count < need->descriptors && !cause) {
        taken[count] = eventfd(0, EFD_CLOEXEC);
        if (taken[count] < 0)
            cause = errno;
        else
            count++;
    }
    bool too_high = need->uses_select && count > 0 && taken[count - 1] >= FD_SETSIZE;
    for (unsigned i = 0; i < count; i++)
        close(taken[i]);
    free(taken);
    if (too_high)
        return fail(error,
                    "too many files are open for %s: Cyclone DDS can use only descriptors below %d\n"
                    "  have what starts ddsweep close its own, or spread the connections over more processes",
                    purpose, FD_SETSIZE);
    if (!cause)
        return true;
    fail(error, "%s needs %u more file descriptors, and only %u could be opened: %s", purpose, need->descriptors, count,
         strerror(cause));
    if (cause == ENFILE)
        error_hint(error, "the whole system is short of them: raise it with sysctl fs.file-max");
    else
        resources_hint_descriptors(error);
    return false;
}

static void *await_release(void *release)
{
    while (sem_wait(release) != 0)
        continue;
    return NULL;
}

static bool check_threads(unsigned needed, const char *purpose, struct error *error)
{
    pthread_t *threads = allocate_scratch(needed * sizeof *threads);
    sem_t release;
    sem_init(&release, 0, 0);
    sigset_t all, before;
    sigfillset(&all);
    pthread_sigmask(SIG_SETMASK, &all, &before);
    unsigned count = 0;
    int cause = 0;
    while (count < needed && !cause) {
        cause = thread_try_start(&threads[count], await_release, &release);
        count += cause == 0;
    }
    pthread_sigmask(SIG_SETMASK, &before, NULL);
    for (unsigned i = 0; i < count; i++)
        sem_post(&release);
    for (unsigned i = 0; i < count; i++)
        pthread_join(threads[i], NULL);
    sem_destroy(&release);
    free(threads);
    if (!cause)
        return true;
    fail(error, "%s needs %u more thread%s, and only %u could be started: %s", purpose, needed, plural(needed), count,
         strerror(cause));
    resources_hint_threads(error);
    return false;
}

/* UINT64_MAX if the file is missing, or says "max". */
static uint64_t read_amount(const char *folder, const char *name)
{
    char path[PATH_MAX], text[32];
    TEXT_FORMAT(path, "%s/%s", folder, name);
    input_peek(path, text, sizeof text);
    return text[0] >= '0' && text[0] <= '9' ? strtoull(text, NULL, 10) : UINT64_MAX;
}

/* A control group's files, in version 2 and in version 1. */
static const struct group_files {
    const char *listed_as, *root, *limit, *held; /* what is held cannot be reclaimed, as cached files can */
} group_files[] = {{"0::", "/sys/fs/cgroup", "memory.max", "\nanon "},
                   {":memory:", "/sys/fs/cgroup/memory", "memory.limit_in_bytes", "\ntotal_rss "}};

static uint64_t left_in_group(const struct group_files *files, const char *folder)
{
    uint64_t limit = read_amount(folder, files->limit);
    if (limit == UINT64_MAX)
        return limit;
    char path[PATH_MAX], statistics[4096] = "\n";
    TEXT_FORMAT(path, "%s/memory.stat", folder);
    input_peek(path, statistics + 1, sizeof statistics - 1);
    const char *line = strstr(statistics, files->held);
    uint64_t held = line ? strtoull(line + strlen(files->held), NULL, 10) : 0;
    return limit - MIN(limit, held);
}

/* The least that this process's group, or any above it, has left. */
static uint64_t left_in_groups(const struct group_files *files)
{
    char listing[2048], folder[PATH_MAX];
    input_peek("/proc/self/cgroup", listing, sizeof listing);
    const char *line = strstr(listing, files->listed_as), *own = line ? line + strlen(files->listed_as) : "";
    TEXT_FORMAT(folder, "%s%.*s", files->root, (int)strcspn(own, "\n"), own);
    uint64_t least = UINT64_MAX;
    for (; strlen(folder) >= strlen(files->root); *strrchr(folder, '/') = '\0') {
        uint64_t left = left_in_group(files, folder);
        least = MIN(least, left);
    }
    return least;
}

bool resources_check_memory(uint64_t bytes, const char *purpose, struct error *error)
{
    for (size_t i = 0; i < COUNT_OF(group_files); i++) {
        uint64_t left = left_in_groups(&group_files[i]);
        if (left < bytes)
            return fail(error,
                        "%s needs at least %s of memory, and this container or service has %s left\n"
                        "  raise its limit (in Docker: --memory; in systemd: MemoryMax), or use smaller --sizes",
                        purpose, size_label(bytes).text, size_label(left).text);
    }
    char kibibytes[32];
    if (!host_field("/proc/meminfo", "MemAvailable", kibibytes, sizeof kibibytes))
        return true;
    uint64_t available = 1024 * strtoull(kibibytes, NULL, 10);
    return available >= bytes || fail(error,
                                      "%s needs at least %s of memory, and this host has %s available\n"
                                      "  free some, or use smaller --sizes",
                                      purpose, size_label(bytes).text, size_label(available).text);
}

/* The mappings are held while the threads are tried, since their stacks come out of the same address space. */
static bool check_space_and_threads(const struct resource_need *need, const char *purpose, struct error *error)
{
    size_t length = need->memory_bytes + need->mapped_bytes + 1;
    void *trial = mmap(NULL, length, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    bool mapped = trial != MAP_FAILED && mprotect(trial, need->memory_bytes, PROT_READ | PROT_WRITE) == 0;
    if (!mapped) {
        fail(error, "%s needs another %s of memory, which was refused: %s", purpose, size_label(length - 1).text,
             strerror(errno));
        resources_hint_memory(error);
    }
    bool enough = mapped && check_threads(need->threads, purpose, error);
    if (trial != MAP_FAILED)
        munmap(trial, length);
    return enough;
}

bool resources_check(const struct resource_need *need, const char *purpose, struct error *error)
{
    return check_descriptors(need, purpose, error) && resources_check_memory(need->memory_bytes, purpose, error) &&
           check_space_and_threads(need, purpose, error);
}

bool resources_prepare_process(struct error *error)
{
    enum { LEAST_STACK_KIB = 512, ARENA_BYTES = 64 << 20, AMPLE_ARENAS = 16 };
    /* The allocator reserves an arena for each thread, until no address space is left for the next thread's stack. */
    rlim_t arenas = limit_on(RLIMIT_AS) / 4 / ARENA_BYTES;
    if (arenas < AMPLE_ARENAS)
        mallopt(M_ARENA_MAX, (int)MAX(arenas, 1));
    rlim_t stack = limit_on(RLIMIT_STACK);
    return stack >= LEAST_STACK_KIB << 10 ||
           fail(error,
                "a thread's stack is limited to %s, and ddsweep needs %d KiB\n  raise that with `ulimit -s 8192`",
                size_label(stack).text, LEAST_STACK_KIB);
}
