/* libddsweep-spin.so. Preloaded into any program, it makes the threads on which Cyclone receives poll for a while after
 * each sample. Every other call is passed on as it is. */
#include "base/os/clock.h"
#include "transport/cyclone/internals/known.h"
#include "transport/cyclone/internals/polling.h"
#include "transport/cyclone/internals/spin/environment.h"
#include "transport/cyclone/internals/spin/samples.h"

#include <execinfo.h>
#include <fcntl.h>
#include <limits.h>
#include <link.h>
#include <stdatomic.h>
#include <stdio.h>
#include <sys/param.h>
#include <sys/stat.h>
#include <unistd.h>

#define EXPORTED __attribute__((visibility("default")))
#define SAY(format, ...)                                                                                               \
    dprintf(STDERR_FILENO, "ddsweep spin: %s: " format "\n", program_invocation_short_name, __VA_ARGS__)

/* A thread that has just been woken on this CPU, such as the application's, must not wait until the polling ends. */
enum { TRIES_BETWEEN_YIELDS = 64, MAX_FRAMES = 32 };

/* These are global because the C library's functions take no context argument. */
static struct blocking_calls next;
static uint64_t duration_ns; /* 0 if this process does not poll */
static char report_to[64];
static atomic_bool has_polled;
static pid_t cyclones_process; /* a forked child has the variables, but not the threads */

static _Thread_local struct {
    bool is_identified, is_iceoryx_listener, has_sample;
    enum cyclone_thread role;
    uint64_t until_ns;
} this_thread;

__attribute__((constructor)) static void start(void)
{
    blocking_calls_find(&next);
    const char *destination = getenv(SPIN_REPORT_VARIABLE);
    snprintf(report_to, sizeof report_to, "%s", destination ? destination : "");
}

static void report(enum spin_event event)
{
    char *path;
    unsigned long long inode = strtoull(report_to, &path, 10);
    struct stat status;
    if (*path != ':' || stat(path + 1, &status) != 0 || !S_ISFIFO(status.st_mode) || status.st_ino != inode)
        return;
    int pipe = open(path + 1, O_RDWR | O_NONBLOCK | O_CLOEXEC); /* as a reader too, it cannot get SIGPIPE */
    if (pipe < 0)
        return;
    ssize_t written = write(pipe, &(char){(char)event}, 1);
    (void)written;
    close(pipe);
}

/* Preloaded by hand, the library has nobody else to say this. */
__attribute__((destructor)) static void finish(void)
{
    if (cyclones_process == getpid() && !has_polled && !report_to[0])
        SAY("%s", SPIN_SAW_NO_SAMPLE);
}

/* 0 if it is no duration of at most an hour. */
static uint64_t parse_duration(const char *text)
{
    static const struct {
        const char *name;
        uint64_t ns;
    } units[] = {{"ns", 1}, {"us", MICROSECOND}, {"ms", MILLISECOND}, {"s", SECOND}};
    char *unit;
    uint64_t number = strtoull(text, &unit, 10);
    for (size_t i = 0; i < COUNT_OF(units); i++)
        if (text_is(unit, units[i].name) && number <= 3600 * SECOND / units[i].ns)
            return number * units[i].ns;
    return 0;
}

static bool is_named(const char *path, const char *start)
{
    return strncmp(basename(path), start, strlen(start)) == 0;
}

static int find_cyclone(struct dl_phdr_info *object, size_t size, void *path)
{
    (void)size;
    return is_named(object->dlpi_name, "libddsc") && realpath(object->dlpi_name, path);
}

/* Runs once, when a thread first looks like Cyclone's. The release is in the file's name, as in libddsc.so.0.10.2. */
static void decide_for_process(void)
{
    char path[PATH_MAX];
    const char *suffix = dl_iterate_phdr(find_cyclone, path) ? strstr(basename(path), ".so.") : NULL;
    const char *version = suffix ? suffix + strlen(".so.") : "of no stated version";
    const char *given = getenv(SPIN_FOR_VARIABLE);
    uint64_t wanted_ns = parse_duration(given ? given : SPIN_FOR_DEFAULT);
    if (!wanted_ns) {
        SAY("not polling: " SPIN_FOR_VARIABLE " is '%.40s'; give a whole number with ns, us, ms or s", given);
    } else if (cyclone_series_of(version) == CYCLONE_UNKNOWN && !cyclone_is_trusted()) {
        SAY("not polling: this was written for Cyclone DDS " KNOWN_CYCLONES
            ", and not for one %s%s; set " TRUST_VARIABLE "=1 to try it",
            suffix ? "of version " : "", version);
    } else {
        duration_ns = wanted_ns;
        cyclones_process = getpid();
    }
    report(duration_ns ? SPIN_FOUND_CYCLONE : SPIN_REFUSED);
}

static bool process_polls(void)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, decide_for_process);
    return duration_ns != 0;
}

static bool code_is_in(const void *code, const char *library)
{
    Dl_info object;
    return dladdr(code, &object) && is_named(object.dli_fname, library);
}

/* It has no name, but it is the only thread that waits on a semaphore with nothing but iceoryx on its stack. */
static bool is_iceoryx_listener(const void *caller)
{
    static const char *const libraries[] = {"libiceoryx", "libpsmx_iox", "libstdc++", "libc++", "libc.", "libpthread"};
    char path[PATH_MAX];
    if (!code_is_in(caller, "libiceoryx") || !dl_iterate_phdr(find_cyclone, path))
        return false;
    void *frames[MAX_FRAMES];
    int count = backtrace(frames, MAX_FRAMES), first = 0;
    while (first < count && frames[first] != caller)
        first++;
    for (int i = first; i < count; i++) {
        bool is_libraries = false;
        for (size_t j = 0; j < COUNT_OF(libraries); j++)
            is_libraries |= code_is_in(frames[i], libraries[j]);
        if (!is_libraries)
            return false;
    }
    return first < count;
}

/* A name is not enough: a thread inherits its creator's, and any program may call one "recv". But a Cyclone that is
 * linked statically has nothing else to go by. */
static enum cyclone_thread role_of_socket_caller(const void *caller)
{
    enum cyclone_thread role = cyclone_thread_of_caller();
    bool is_cyclones = cyclone_thread_receives(role) && (code_is_in(caller, "libddsc") || cyclone_is_trusted());
    return is_cyclones && process_polls() ? role : THREAD_OTHER;
}

static void identify_thread(const void *caller)
{
    if (this_thread.is_identified)
        return;
    int saved = errno;
    this_thread.is_identified = true;
    if (!next.sem_wait) /* another library's constructor has come first */
        blocking_calls_find(&next);
    this_thread.role = role_of_socket_caller(caller);
    this_thread.is_iceoryx_listener = is_iceoryx_listener(caller) && process_polls();
    errno = saved;
}

/* The time starts once the sample has been handled, so that reading the clock does not delay it. */
static bool is_within_duration(uint64_t tries)
{
    if (this_thread.has_sample) {
        this_thread.has_sample = false;
        this_thread.until_ns = clock_now_ns() + duration_ns;
        if (!has_polled && !atomic_exchange(&has_polled, true))
            report(SPIN_POLLED);
        return true;
    }
    if (this_thread.until_ns == 0)
        return false;
    if (tries % TRIES_BETWEEN_YIELDS == 1)
        sched_yield();
    if (clock_now_ns() < this_thread.until_ns)
        return true;
    this_thread.until_ns = 0;
    return false;
}

EXPORTED ssize_t recvmsg(int socket, struct msghdr *message, int flags)
{
    identify_thread(__builtin_return_address(0));
    if (this_thread.role == THREAD_OTHER || flags != 0 || message->msg_iovlen != 1)
        return next.recvmsg(socket, message, flags);
    ssize_t received = cyclone_thread_has_own_socket(this_thread.role)
                           ? polling_recvmsg(&next, is_within_duration, socket, message, flags)
                           : next.recvmsg(socket, message, flags);
    if (received > 0 &&
        rtps_may_hold_sample(message->msg_iov->iov_base, MIN((size_t)received, message->msg_iov->iov_len)))
        this_thread.has_sample = true;
    return received;
}

EXPORTED int select(int count, fd_set *readable, fd_set *writable, fd_set *broken, struct timeval *timeout)
{
    identify_thread(__builtin_return_address(0));
    if (this_thread.role != THREAD_WAITSET || !select_is_of_waitset(readable, writable, broken, timeout) ||
        count > FD_SETSIZE)
        return next.select(count, readable, writable, broken, timeout);
    return polling_select(&next, is_within_duration, count, readable);
}

EXPORTED int epoll_wait(int set, struct epoll_event *events, int capacity, int timeout)
{
    identify_thread(__builtin_return_address(0));
    if (this_thread.role != THREAD_WAITSET)
        return next.epoll_wait(set, events, capacity, timeout);
    return polling_epoll_wait(&next, is_within_duration, set, events, capacity, timeout);
}

EXPORTED int sem_wait(sem_t *semaphore)
{
    identify_thread(__builtin_return_address(0));
    if (!this_thread.is_iceoryx_listener)
        return next.sem_wait(semaphore);
    int result = polling_sem_wait(&next, is_within_duration, semaphore);
    this_thread.has_sample = result == 0;
    return result;
}
