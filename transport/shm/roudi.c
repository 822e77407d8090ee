#include "transport/shm/roudi.h"

#include "base/number.h"
#include "base/os/clock.h"
#include "base/os/host.h"
#include "base/os/process.h"
#include "base/os/resources.h"
#include "base/os/wake.h"
#include "transport/shm/mempools.h"
#include "transport/shm/roudi_daemon.h"
#include "transport/shm/roudi_supervisor.h"
#include "transport/shm/stale_files.h"

#include <errno.h>
#include <grp.h>
#include <iceoryx_binding_c/log.h>
#include <iceoryx_binding_c/runtime.h>
#include <inttypes.h>
#include <pwd.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <unistd.h>

/* iceoryx registers a process once, for its whole life, so this state is global. */
static struct {
    bool registered;
    struct mempools mempools; /* empty until known */
} joined;

/* Call it only when no RouDi is running. */
static bool check_no_stale_files(struct error *error)
{
    struct stale_files found = stale_files_find();
    return !found.paths[0] ||
           fail(error,
                "no RouDi is running, but one of %s's left files behind, which this user cannot replace\n"
                "  remove them with: sudo rm %s",
                found.owner, found.paths);
}

static bool fail_to_start(int log, struct error *error)
{
    char said[400];
    process_log_read(log, said, sizeof said);
    if (strstr(said, "cannot run"))
        return fail(error, "shared memory needs iox-roudi, which is neither beside iceoryx's library nor in PATH\n"
                           "  install it with: apt-get install iceoryx");
    if (roudi_is_running())
        return fail(error, "a RouDi holds " ROUDI_LOCK ", but does not answer at " ROUDI_SOCKET "\n"
                           "  find it with `sudo fuser -v " ROUDI_LOCK "`, and restart or stop it");
    if (!check_no_stale_files(error))
        return false;
    fail(error, "iceoryx's daemon, RouDi, did not start");
    if (said[0])
        error_hint(error, "it said: %.*s", (int)strcspn(said, "\n"), said);
    error_hint(error, "run iox-roudi by hand to see why; /tmp and /dev/shm must be writable");
    return false;
}

/* RouDi inherits this process's limits, and dies without a word under any that is too low. */
static bool check_room_for_roudi(uint64_t bytes, struct error *error)
{
    enum { THREADS_OF_ROUDI_AND_SUPERVISOR = 7 };
    struct rlimit file_size;
    if (getrlimit(RLIMIT_FSIZE, &file_size) == 0 && file_size.rlim_cur < bytes)
        return fail(error,
                    "RouDi needs %s of files in /dev/shm, and a file is limited to %s\n"
                    "  lift that with `ulimit -f unlimited`",
                    size_label(bytes).text, size_label(file_size.rlim_cur).text);
    struct resource_need need = {.threads = THREADS_OF_ROUDI_AND_SUPERVISOR, .mapped_bytes = bytes};
    return resources_check_memory(bytes, "RouDi", error) && resources_check(&need, "RouDi", error);
}

static bool await_start(pid_t supervisor, int log, uint64_t deadline_ns, struct error *error)
{
    while (roudi_status() != 0) {
        if (process_wait(supervisor, PROCESS_END, PROCESS_NO_WAIT).state == PROCESS_ENDED)
            return fail_to_start(log, error);
        if (clock_now_ns() > deadline_ns)
            return fail(error, "iceoryx's daemon, RouDi, did not start in time\n  raise --timeout");
        if (!wake_check(error))
            return false;
        clock_sleep_ns(5 * MILLISECOND);
    }
    return true;
}

static bool start(const struct mempool_demand *demand, uint64_t deadline_ns, struct error *error)
{
    if (!mempools_choose(demand, host_free_bytes("/dev/shm") + roudi_supervisor_roudi_bytes(), &joined.mempools,
                         error) ||
        !check_room_for_roudi(mempools_bytes(&joined.mempools), error))
        return false;
    char configuration[1024];
    mempools_to_toml(&joined.mempools, configuration, sizeof configuration);
    int log = process_log_open();
    char *argv[] = {"ddsweep", ROUDI_SUPERVISOR_COMMAND, configuration, NULL};
    pid_t supervisor = process_start(&(struct process_setup){PROCESS_SELF, argv, log, log, PROCESS_DETACHED}, error);
    bool started = supervisor > 0 && await_start(supervisor, log, deadline_ns, error);
    close(log);
    return started;
}

static bool find_or_start(const struct link_spec *spec, const struct mempool_demand *demand, struct error *error)
{
    uint64_t deadline_ns = clock_now_ns() + spec->timeout_ns;
    if (!roudi_supervisor_enter(deadline_ns, error))
        return false;
    int status = roudi_status();
    bool found = status == 0;
    if (status == EACCES && (roudi_is_running() || check_no_stale_files(error)))
        fail(error, "the RouDi at " ROUDI_SOCKET " belongs to another user\n  join that user's group, or stop it");
    else if (!found && !error_is_set(error) && spec_is_publisher(spec))
        found = start(demand, deadline_ns, error);
    else if (!found)
        fail(error, "shared memory needs both ends on one host, and the publisher's RouDi is not on this one\n"
                    "  run them on one host (containers must share /tmp and /dev/shm), or use --transport udp");
    roudi_supervisor_unlock_start();
    return found;
}

static bool check_memory(struct link_spec *spec, struct error *error)
{
    struct stat status;
    if (stat(ROUDI_MANAGEMENT, &status) != 0 || access(ROUDI_MANAGEMENT, R_OK | W_OK) != 0)
        return fail(error,
                    "a RouDi answers at " ROUDI_SOCKET ", but its memory is out of reach: " ROUDI_MANAGEMENT
                    ": %s\n  containers must share both /tmp and /dev/shm, or neither",
                    strerror(errno));
    char id[sizeof spec->config.memory_id];
    TEXT_FORMAT(id, "%s/%ju/%ju", host_boot_id().text, (uintmax_t)status.st_dev, (uintmax_t)status.st_ino);
    if (spec_is_publisher(spec))
        TEXT_COPY(spec->config.memory_id, id);
    return text_is(id, spec->config.memory_id) ||
           fail(error, "shared memory needs both ends on one host, and the publisher uses another RouDi than this one\n"
                       "  run them on one host (containers must share /tmp and /dev/shm), or use --transport udp");
}

/* iceoryx aborts a process that cannot map its memory. */
static bool check_room_to_join(struct error *error)
{
    struct resource_need need = {.descriptors = 6, .threads = 2, .mapped_bytes = roudi_supervisor_roudi_bytes()};
    return resources_check(&need, "joining RouDi", error);
}

/* iceoryx aborts without them, and a container that is run with a bare number for its user has neither. */
static bool check_names(struct error *error)
{
    return (getpwuid(geteuid()) && getgrgid(getegid())) ||
           fail(error,
                "iceoryx needs names for this user and group, %u and %u\n"
                "  add them to /etc/passwd and /etc/group, or use --transport ring or udp",
                (unsigned)geteuid(), (unsigned)getegid());
}

bool roudi_join(struct link_spec *spec, size_t overhead, struct error *error)
{
    struct mempool_demand demand = mempool_demand_of(&spec->config, overhead);
    if ((!joined.registered && (!check_names(error) || !find_or_start(spec, &demand, error))) ||
        !check_memory(spec, error))
        return false;
    if (!joined.registered) {
        if (!check_room_to_join(error))
            return false;
        char name[64];
        TEXT_FORMAT(name, "%s%016" PRIx64, roudi_supervisor_client_prefix().text, host_random_id());
        iox_set_loglevel(Iceoryx_LogLevel_Off);
        iox_runtime_init(name);
        joined.registered = true;
    }
    if (!spec_is_publisher(spec))
        return true;
    /* iceoryx aborts a process that asks for a chunk larger than any mempool's, so this checks first. */
    if (joined.mempools.count == 0 && !mempools_query(&joined.mempools, spec->timeout_ns)) {
        notes_add(spec->warnings, "the running RouDi did not tell the sizes of its pools, so they were not checked");
        return true;
    }
    return mempools_check(&joined.mempools, &demand, spec->warnings, error);
}
