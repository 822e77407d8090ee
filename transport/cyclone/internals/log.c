/* Cyclone 11 declares dds_set_log_sink, but does not export it. It writes each line in one piece to whichever stream
 * `stderr` was when the domain was made, so for that moment `stderr` is a stream of ours. */
#include "transport/cyclone/internals/log.h"

#include "transport/cyclone/internals/release.h"

#include <dds/ddsrt/log.h>
#include <dlfcn.h>
#include <errno.h>
#include <signal.h>
#include <stdatomic.h>
#include <unistd.h>

#define FATAL_PREFIX "ddsweep: Cyclone DDS: "

/* These are global because Cyclone's log is. */
static _Atomic(log_listener *) listener;
static void (*set_log_sink)(dds_log_write_fn_t, void *);
static FILE *capture, *real_stderr;
static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static unsigned changes;
static atomic_bool traces_to_stderr;
static struct sigaction earlier_abort;
static _Thread_local char last_line[512];

static void on_entry(void *unused, const dds_log_data_t *entry)
{
    (void)unused;
    if (entry->priority & DDS_LC_FATAL)
        fprintf(stderr, FATAL_PREFIX "%.*s", (int)entry->size, entry->message);
    listener(entry->message, entry->size, entry->priority & DDS_LC_ERROR);
}

/* A line of Cyclone's starts as in "1700000000.123456 [0]     recvUC: ". NULL for any other text. */
static const char *after_header(const char *line)
{
    int length = 0;
    sscanf(line, " %*[0-9].%*6[0-9] [%*[]0-9]%*11c:%*1[ ]%n", &length);
    return length ? line + length : NULL;
}

static ssize_t on_write(void *unused, const char *bytes, size_t length)
{
    (void)unused;
    char line[2048];
    TEXT_FORMAT(line, "%.*s", (int)length, bytes);
    const char *message = after_header(line);
    if (!message || traces_to_stderr)
        fwrite(bytes, 1, length, real_stderr);
    if (message) {
        TEXT_FORMAT(last_line, FATAL_PREFIX "%s", message);
        listener(message, strlen(message), true);
    }
    return (ssize_t)length;
}

/* A fatal line looks like any other, until Cyclone aborts on the thread that wrote it. */
static void on_abort(int number)
{
    int cause = errno;
    ssize_t written = write(STDERR_FILENO, last_line, strlen(last_line));
    (void)written;
    sigaction(number, &earlier_abort, NULL);
    errno = cause;
    raise(number);
}

static void choose_means(void)
{
    *(void **)&set_log_sink = dlsym(RTLD_DEFAULT, "dds_set_log_sink");
    if (set_log_sink || !release_is_known)
        return;
    real_stderr = stderr;
    capture = fopencookie(NULL, "w", (cookie_io_functions_t){.write = on_write});
    if (!capture)
        return;
    setvbuf(capture, NULL, _IONBF, 0);
    sigaction(SIGABRT, &(struct sigaction){.sa_handler = on_abort, .sa_flags = SA_ONSTACK}, &earlier_abort);
}

bool log_is_heard(void)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, choose_means);
    return set_log_sink || capture;
}

void log_listen(log_listener *wanted)
{
    listener = wanted;
    if (log_is_heard() && set_log_sink)
        set_log_sink(on_entry, NULL);
}

void log_domain_change_begin(const char *configuration)
{
    if (!log_is_heard() || !capture)
        return;
    pthread_mutex_lock(&lock);
    changes++;
    stderr = capture;
    if (configuration && strcasestr(configuration, ">stderr</"))
        traces_to_stderr = true;
    /* Otherwise a warning, such as that of a deprecated setting, would pass for the reason of a failure. */
    if (configuration)
        dds_set_log_mask(DDS_LC_ERROR);
    pthread_mutex_unlock(&lock);
}

void log_domain_change_end(void)
{
    if (!capture)
        return;
    pthread_mutex_lock(&lock);
    if (--changes == 0) {
        dds_set_log_mask(DDS_LC_ERROR | DDS_LC_WARNING);
        stderr = real_stderr;
    }
    pthread_mutex_unlock(&lock);
}
