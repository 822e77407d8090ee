#include "transport/shm/keeper.h"

#include "base/clock.h"
#include "base/process.h"
#include "base/wake.h"

#include <errno.h>
#include <fcntl.h>
#include <glob.h>
#include <grp.h>
#include <sched.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

/* One byte of the lock file each. */
enum lock { GATE, USERS, KEEPER };

/* Stays open until exit, after iceoryx's own destructors have said goodbye to RouDi. */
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

bool keeper_enter(uint64_t deadline_ns, struct error *error)
{
    if (user_locks < 0 && (user_locks = open_locks(O_CREAT)) < 0)
        return fail(error, "cannot open %s: %s\n  shared memory needs a writable /tmp", lock_path().text,
                    strerror(errno));
    while (!lock(user_locks, GATE, F_WRLCK, false) || !lock(user_locks, USERS, F_RDLCK, false)) {
        if (clock_now_ns() > deadline_ns)
            return fail(error, "another ddsweep is stuck starting or stopping RouDi\n  `fuser %s` names it",
                        lock_path().text);
        if (!wake_check(error))
            return false;
        clock_sleep_ns(5 * MILLISECOND);
    }
    return true;
}

void keeper_leave_gate(void)
{
    lock(user_locks, GATE, F_UNLCK, false);
}

bool keeper_await_exit(uint64_t limit_ns)
{
    int locks = open_locks(0);
    if (locks < 0)
        return false;
    uint64_t deadline_ns = clock_now_ns() + limit_ns;
    bool waited = false;
    while (holder_of(locks, KEEPER) != F_UNLCK && holder_of(locks, USERS) != F_RDLCK && clock_now_ns() < deadline_ns) {
        clock_sleep_ns(2 * MILLISECOND);
        waited = true;
    }
    close(locks);
    return waited;
}

struct label keeper_client_prefix(void)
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

uint64_t keeper_stale_bytes(void)
{
    struct stat management, payload;
    if (stat(ROUDI_MANAGEMENT, &management) != 0)
        return 0;
    return 512 * (uint64_t)(management.st_blocks + (stat(payload_path().text, &payload) == 0 ? payload.st_blocks : 0));
}

/* SIGTERM would make RouDi signal every process id that it ever registered and that did not say goodbye, which by now
 * may be a stranger's. So it is killed, and its files go first, while its lock still keeps another RouDi away. */
static void stop(pid_t roudi)
{
    char pattern[96];
    glob_t clients;
    TEXT_FORMAT(pattern, "/tmp/%s*", keeper_client_prefix().text);
    if (glob(pattern, 0, NULL, &clients) == 0) {
        for (size_t i = 0; i < clients.gl_pathc; i++)
            unlink(clients.gl_pathv[i]);
        globfree(&clients);
    }
    signal(SIGCHLD, SIG_DFL);
    kill(roudi, SIGSTOP); /* it may still be making its files */
    waitpid(roudi, NULL, WUNTRACED);
    if (unlink(ROUDI_MANAGEMENT) == 0)
        unlink(payload_path().text);
    unlink(ROUDI_SOCKET);
    unlink(ROUDI_SOCKET ".lock");
    unlink("/tmp/iox-unique-roudi.lock");
    kill(roudi, SIGKILL);
    waitpid(roudi, NULL, 0);
}

static void on_roudi_exit(int number)
{
    (void)number;
    _exit(EXIT_FAILED);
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
    sigaction(SIGCHLD, &(struct sigaction){.sa_handler = on_roudi_exit, .sa_flags = SA_NOCLDSTOP}, NULL);
    /* Monitoring would drop a process that the scheduler holds up for 1.5 s. */
    char *argv[] = {"iox-roudi", "--config-file", "/proc/self/fd/0", "--log-level", "off", "--monitoring-mode", "off",
                    NULL};
    struct error unused = {0};
    return process_start(&(struct process_setup){argv[0], argv, STDOUT_FILENO, STDERR_FILENO, PROCESS_BACKGROUND},
                         &unused);
}

int keeper_run(const char *configuration)
{
    int locks = open_locks(0);
    pid_t roudi = locks >= 0 && lock(locks, KEEPER, F_WRLCK, true) ? start(configuration) : -1;
    if (roudi < 0)
        return EXIT_FAILED;
    /* A newcomer takes the gate and then the users' lock, so we must let go of the one to ask for the other. */
    for (;;) {
        lock(locks, USERS, F_WRLCK, true);
        lock(locks, USERS, F_UNLCK, false);
        lock(locks, GATE, F_WRLCK, true);
        if (lock(locks, USERS, F_WRLCK, false))
            break;
        lock(locks, GATE, F_UNLCK, false);
    }
    stop(roudi);
    return EXIT_OK;
}
