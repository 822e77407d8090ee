#include "transport/zenoh/library.h"

#include "transport/modules/imports.h"
#include "transport/modules/shm_reaper.h"

#include <fcntl.h>
#include <limits.h>
#include <pthread.h>
#include <signal.h>
#include <sys/mman.h>
#include <unistd.h>

/* Each place reads " at /path/file.rs:12." */
static void cut_source_places(char *text)
{
    for (char *place = strstr(text, " at /"); place; place = strstr(place, " at /")) {
        char *end = place + strlen(" at /");
        end += strcspn(end, " ");
        memmove(place, end, strlen(end) + 1);
    }
}

struct library_error library_last_error(void)
{
    char whole[2048] = "this build of Zenoh gives no reason";
#ifdef Z_FEATURE_UNSTABLE_API
    z_view_string_t view;
    zc_get_last_error(&view);
    TEXT_FORMAT(whole, "%.*s", (int)z_string_len(z_loan(view)), z_string_data(z_loan(view)));
#endif
    for (char *at = whole; *at; at++)
        if ((unsigned char)*at < ' ')
            *at = ' ';
    cut_source_places(whole);
    struct library_error error;
    TEXT_COPY(error.text, text_trim(whole));
    return error;
}

/* The watchdog and the stop signals must reach the main thread. A fault must still reach the thread that made it. */
static int create_thread(pthread_t *thread, const pthread_attr_t *attributes, void *(*run)(void *), void *argument)
{
    static const int faults[] = {SIGSEGV, SIGBUS, SIGABRT, SIGFPE, SIGILL};
    sigset_t blocked, before;
    sigfillset(&blocked);
    for (size_t i = 0; i < COUNT_OF(faults); i++)
        sigdelset(&blocked, faults[i]);
    pthread_sigmask(SIG_BLOCK, &blocked, &before);
    int cause = pthread_create(thread, attributes, run, argument);
    pthread_sigmask(SIG_SETMASK, &before, NULL);
    return cause;
}

/* Zenoh names its segments at random, so a name that is taken is another program's. */
static int open_segment(const char *name, int flags, mode_t mode)
{
    char path[PATH_MAX];
    TEXT_FORMAT(path, "/dev/shm/%s", name);
    if ((flags & O_CREAT) && access(path, F_OK) != 0)
        shm_reaper_add(name);
    return shm_open(name, flags, mode);
}

static void redirect(void)
{
    imports_redirect((any_function *)z_open, "pthread_create", (any_function *)create_thread);
    imports_redirect((any_function *)z_open, "shm_open", (any_function *)open_segment);
}

void library_prepare(void)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, redirect);
}
