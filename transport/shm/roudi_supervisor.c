#include "transport/shm/roudi_supervisor.h"

#include "base/os/clock.h"
#include "base/os/process.h"
#include "base/os/wake.h"
#include "transport/shm/roudi_daemon.h"

#include <errno.h>
#include <fcntl.h>
#include <glob.h>
#include <grp.h>
#include <sched.h>
#include <setjmp.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

/* Each locks one byte of the file. START_STOP is held while RouDi is started or stopped. Every user has a read lock on
 * USERS, and the supervisor holds the last for its whole life. */
enum lock { START_STOP, USERS, ROUDI_SUPERVISOR };

/* Stays open until exit, after the destructors of iceoryx have unregistered from RouDi. */
static int user_locks = -1;

static struct label lock_path(void)
{
    struct label path;
    TEXT_FORMAT(path.text, "/tmp/ddsweep-roudi-%u.lock", (unsigned)geteuid());
    return path;
}

static int open_locks(int flags)
{
    return open(lock_path().text, O_RDWR | O_CLOEXEC | O_NOFOLLOW | flags, 0600);
}

static bool lock(int locks, enum lock which, short type, bool wait)
{
    struct flock range = {.l_type = type, .l_start = which, .l_len = 1};
    return fcntl(locks, wait ? F_OFD_SETLKW : F_OFD_SETLK, &range) == 0;
}

static int holder_of(int locks, enum lock which)
{
    struct flock range = {.l_type = F_WRLCK, .l_start = which, .l_len = 1};
    return fcntl(locks, F_OFD_GETLK, &range) == 0 ? range.l_type : F_UNLCK;
}

/* The last user removes the file, so a lock counts only if its file still has a name afterwards. */
static bool is_current(int locks)
{
    struct stat status;
    return fstat(locks, &status) == 0 && status.st_nlink > 0;
}

bool roudi_supervisor_enter(uint64_t deadline_ns, struct error *error)
{
    for (;;) {
        if (user_locks < 0)
            user_locks = open_locks(O_CREAT);
        if (user_locks < 0)
            return fail(error, "cannot open %s: %s\n  shared memory needs a writable /tmp", lock_path().text,
                        strerror(errno));
        if (lock(user_locks, START_STOP, F_WRLCK, false) && lock(user_locks, USERS, F_RDLCK, false)) {
            if (is_current(user_locks))
                return true;
            close(user_locks);
            user_locks = -1;
        }
        if (clock_now_ns() > deadline_ns)
            return fail(error, "another ddsweep is stuck starting or stopping RouDi\n  `fuser %s` names it",
                        lock_path().text);
        if (!wake_check(error))
            return false;
        clock_sleep_ns(5 * MILLISECOND);
    }
}

void roudi_supervisor_unlock_start(void)
{
    lock(user_locks, START_STOP, F_UNLCK, false);
}

/* For the holder of all three locks: no user is alive, so these are what killed ones left. */
static void remove_users_files(void)
{
    char pattern[96];
    glob_t clients;
    TEXT_FORMAT(pattern, "/tmp/%s*", roudi_supervisor_client_prefix().text);
    if (glob(pattern, 0, NULL, &clients) == 0) {
        for (size_t i = 0; i < clients.gl_pathc; i++)
            unlink(clients.gl_pathv[i]);
        globfree(&clients);
    }
    unlink(lock_path().text);
}

/* Does nothing while there is a user or another supervisor. */
static void tidy_if_last(int locks)
{
    struct flock all = {.l_type = F_WRLCK, .l_len = ROUDI_SUPERVISOR + 1};
    if (fcntl(locks, F_OFD_SETLK, &all) == 0 && is_current(locks))
        remove_users_files();
}

bool roudi_supervisor_await_exit(uint64_t limit_ns)
{
    int locks = open_locks(0);
    if (locks < 0)
        return false;
    uint64_t deadline_ns = clock_now_ns() + limit_ns;
    bool waited = false;
    while (holder_of(locks, ROUDI_SUPERVISOR) != F_UNLCK && holder_of(locks, USERS) != F_RDLCK &&
           clock_now_ns() < deadline_ns) {
        clock_sleep_ns(2 * MILLISECOND);
        waited = true;
    }
    tidy_if_last(locks);
    close(locks);
    return waited;
}

struct label roudi_supervisor_client_prefix(void)
{
    struct label prefix;
    TEXT_FORMAT(prefix.text, "ddsweep-iox-%u-", (unsigned)geteuid());
    return prefix;
}

/* RouDi names its payload segment after its user's group. */
static struct label payload_path(void)
{
    const struct group *group = getgrgid(getegid());
    struct label path;
    TEXT_FORMAT(path.text, "/dev/shm/%s", group ? group->gr_name : "");
    return path;
}

uint64_t roudi_supervisor_roudi_bytes(void)
{
    struct stat management, payload;
    if (stat(ROUDI_MANAGEMENT, &management) != 0)
        return 0;
    return 512 * (uint64_t)(management.st_blocks + (stat(payload_path().text, &payload) == 0 ? payload.st_blocks : 0));
}

/* Only while ROUDI_LOCK keeps another RouDi away. */
static void remove_roudis_files(void)
{
    if (unlink(ROUDI_MANAGEMENT) == 0)
        unlink(payload_path().text);
    unlink(ROUDI_SOCKET);
    unlink(ROUDI_SOCKET ".lock");
    unlink(ROUDI_LOCK);
}

static void clear_after_death(void)
{
    int unique = open(ROUDI_LOCK, O_RDWR | O_CLOEXEC | O_NOFOLLOW);
    if (unique < 0)
        return;
    if (flock(unique, LOCK_EX | LOCK_NB) == 0)
        remove_roudis_files();
    close(unique);
}

/* SIGTERM would make RouDi signal every process id that registered and never unregistered, which an unrelated process
 * may have by now. So it gets SIGKILL, after its files are removed. */
static void stop(pid_t roudi)
{
    kill(roudi, SIGSTOP); /* it may still be making its files */
    if (process_wait(roudi, PROCESS_END_OR_STOP, NEVER).state != PROCESS_STOPPED) {
        clear_after_death();
        return;
    }
    remove_roudis_files();
    kill(roudi, SIGKILL);
    process_wait(roudi, PROCESS_END, NEVER);
}

/* A signal handler can reach nothing else. */
static sigjmp_buf roudi_died;

/* A flag could be set just before the wait for a lock begins, and be missed. */
static void on_roudi_exit(int number)
{
    (void)number;
    siglongjmp(roudi_died, 1);
}

static pid_t start(const char *configuration)
{
    /* Our starter may be pinned to the core that it measures on, at real-time priority. */
    cpu_set_t anywhere;
    memset(&anywhere, 0xff, sizeof anywhere);
    sched_setaffinity(0, sizeof anywhere, &anywhere);
    sched_setscheduler(0, SCHED_OTHER, &(struct sched_param){0});
    int file = process_log_open();
    if (chdir("/") != 0 || write(file, configuration, strlen(configuration)) < 0 || dup2(file, STDIN_FILENO) < 0)
        return -1;
    /* Monitoring would drop a process that the scheduler holds up for 1.5 s. */
    char *argv[] = {ROUDI_PROGRAM, "--config-file", "/proc/self/fd/0", "--log-level", "off", "--monitoring-mode", "off",
                    NULL};
    char path[PATH_MAX];
    const char *program = roudi_find_program(path) ? path : ROUDI_PROGRAM;
    struct error unused = {0};
    return process_start(&(struct process_setup){program, argv, STDOUT_FILENO, STDERR_FILENO, PROCESS_BACKGROUND},
                         &unused);
}

/* Waits until no user is left. True with START_STOP and USERS held; false if RouDi has ended first. */
static bool outlast_users(int locks, pid_t roudi)
{
    if (sigsetjmp(roudi_died, true)) {
        signal(SIGCHLD, SIG_DFL);
        process_wait(roudi, PROCESS_END, NEVER);
        return false;
    }
    sigaction(SIGCHLD, &(struct sigaction){.sa_handler = on_roudi_exit, .sa_flags = SA_NOCLDSTOP}, NULL);
    if (process_wait(roudi, PROCESS_END, PROCESS_NO_WAIT).state == PROCESS_ENDED)
        return false;
    /* A new user takes START_STOP and then USERS, so waiting for the first while holding the second would deadlock. */
    for (;;) {
        lock(locks, USERS, F_WRLCK, true);
        lock(locks, USERS, F_UNLCK, false);
        lock(locks, START_STOP, F_WRLCK, true);
        if (lock(locks, USERS, F_WRLCK, false))
            break;
        lock(locks, START_STOP, F_UNLCK, false);
    }
    signal(SIGCHLD, SIG_DFL);
    return true;
}

int roudi_supervisor_run(const char *configuration)
{
    int locks = open_locks(0);
    if (locks < 0 || !lock(locks, ROUDI_SUPERVISOR, F_WRLCK, true) || !is_current(locks))
        return EXIT_FAILED;
    pid_t roudi = start(configuration);
    if (roudi < 0)
        return EXIT_FAILED;
    bool lives = outlast_users(locks, roudi);
    if (lives)
        stop(roudi);
    else
        clear_after_death();
    tidy_if_last(locks);
    return lives ? EXIT_OK : EXIT_FAILED;
}
