#include "cli/launch/launcher.h"

#include "base/os/clock.h"
#include "base/os/process.h"
#include "base/os/wake.h"
#include "cli/config/cyclone_options.h"
#include "transport/shm/roudi_supervisor.h"

#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/param.h>
#include <sys/prctl.h>
#include <unistd.h>

struct child {
    pid_t pid; /* 0 once it has ended */
    struct process_status status;
    int log;
};

struct test_processes {
    const struct role_process *processes;
    struct child children[MAX_PROCESSES];
    size_t count, running;
    size_t first_failed; /* a follower that failed while the leader ran, or 0 */
    uint64_t resume_ns;  /* when to continue the leader, if it is stopped; or 0 */
    bool resumed;
};

static void on_child(int number)
{
    (void)number;
    wake_main();
}

void launcher_watch_children(void)
{
    sigaction(SIGCHLD, &(struct sigaction){.sa_handler = on_child, .sa_flags = SA_RESTART}, NULL);
}

static bool start_all(struct test_processes *test, const struct role_process *processes, size_t count,
                      struct error *error)
{
    int nowhere = open("/dev/null", O_WRONLY | O_CLOEXEC);
    for (size_t i = 0; i < count && !error_is_set(error); i++) {
        struct child *child = &test->children[test->count++];
        child->log = process_log_open();
        struct process_setup leader = {PROCESS_SELF, processes[i].line.words, STDOUT_FILENO, STDERR_FILENO,
                                       PROCESS_FOREGROUND};
        struct process_setup follower = {PROCESS_SELF, processes[i].line.words, nowhere, child->log,
                                         PROCESS_BACKGROUND};
        pid_t pid = process_start(i == 0 ? &leader : &follower, error);
        child->pid = MAX(pid, 0);
        test->running += pid > 0;
    }
    close(nowhere);
    return !error_is_set(error);
}

static void note_end(struct test_processes *test, struct process_status status)
{
    for (size_t i = 0; i < test->count; i++) {
        if (test->children[i].pid != status.pid)
            continue;
        test->children[i].pid = 0;
        test->children[i].status = status;
        test->running--;
        bool tolerated = test->processes[i].expendable && status.signal;
        if (process_failed(status) && !tolerated && test->children[0].pid && !test->first_failed)
            test->first_failed = i;
    }
}

static void reap(struct test_processes *test)
{
    uint64_t pause_ns = test->processes[0].pause_ns;
    for (;;) {
        struct process_status status = process_wait(PROCESS_ANY_CHILD, PROCESS_ANY_CHANGE, PROCESS_NO_WAIT);
        if (!status.pid)
            return;
        if (status.state == PROCESS_ENDED)
            note_end(test, status);
        else if (status.pid == test->children[0].pid)
            test->resume_ns = status.state == PROCESS_STOPPED && pause_ns ? clock_now_ns() + pause_ns : 0;
    }
}

/* A follower that exits tells the leader why over the control channel. One that is killed cannot, so the leader gets a
 * signal if it has not ended soon after a follower failed. Returns whether it got one. */
static bool await_leader(struct test_processes *test)
{
    const struct child *leader = &test->children[0];
    uint64_t tell_ns = NEVER;
    bool told = false;
    struct error signal = {0};
    for (reap(test); leader->pid; reap(test)) {
        if (!error_is_set(&signal) && !wake_check(&signal))
            process_signal(leader->pid, signal.exit_code - EXIT_SIGNAL_BASE);
        if (test->first_failed && !told && tell_ns == NEVER)
            tell_ns = clock_now_ns() + (test->children[test->first_failed].status.signal ? 100 : 2000) * MILLISECOND;
        if (clock_now_ns() >= tell_ns) {
            told = sigqueue(leader->pid, SIGNAL_PEER_ENDED, (union sigval){.sival_int = (int)test->first_failed}) == 0;
            tell_ns = NEVER;
        }
        /* By now the peers of a stopped leader have timed out, and only the leader can save the result. Ctrl-Z stops
         * this process too, so it does not get here. */
        if (test->resume_ns && clock_now_ns() >= test->resume_ns) {
            test->resumed = kill(leader->pid, SIGCONT) == 0;
            test->resume_ns = 0;
        }
        wake_wait(MIN(tell_ns, test->resume_ns ? test->resume_ns : NEVER));
    }
    return told;
}

static void end_followers(struct test_processes *test, int signal, uint64_t wait_limit_ns)
{
    for (size_t i = 0; signal && i < test->count; i++)
        if (test->children[i].pid)
            process_signal(test->children[i].pid, signal);
    uint64_t deadline_ns = clock_now_ns() + wait_limit_ns;
    for (reap(test); test->running && clock_now_ns() < deadline_ns; reap(test))
        wake_wait(deadline_ns);
}

static void explain(const struct test_processes *test, size_t cookie, struct error *error)
{
    const struct child *child = &test->children[cookie];
    char said[900];
    process_log_read(child->log, said, sizeof said);
    if (child->status.signal)
        fail(error, "%s was ended by SIG%s", test->processes[cookie].name.text, sigabbrev_np(child->status.signal));
    else
        fail(error, "%s exited with code %d", test->processes[cookie].name.text, child->status.exit_code);
    if (said[0])
        error_hint(error, "it said: %s", text_trim(said));
    else
        error_hint(error, "if nobody killed it, see `dmesg` for a lack of memory; then start the test again");
}

/* A crash is worth a warning even if the leader failed for a reason of its own. */
static void warn_of_crashes(const struct test_processes *test)
{
    if (test->resumed)
        fprintf(stderr, "ddsweep: warning: %s was stopped for longer than --timeout, and has been continued\n",
                test->processes[0].name.text);
    for (size_t i = 1; i < test->count; i++) {
        int signal = test->children[i].status.signal;
        if (signal == SIGSEGV || signal == SIGBUS || signal == SIGABRT || signal == SIGILL || signal == SIGFPE)
            fprintf(stderr, "ddsweep: warning: %s crashed with SIG%s\n", test->processes[i].name.text,
                    sigabbrev_np(signal));
    }
}

int launch(const struct role_process *processes, size_t count, struct error *error)
{
    struct test_processes test = {processes};
    /* Adopts RouDi's detached supervisor, which a container's init might never reap. */
    prctl(PR_SET_CHILD_SUBREAPER, 1UL);
    launcher_watch_children();
    bool told = start_all(&test, processes, count, error) && await_leader(&test);
    struct process_status status = test.children[0].status;
    if ((!process_failed(status) || status.exit_code == EXIT_THRESHOLD) && !error_is_set(error))
        end_followers(&test, 0, (5 + count / 4) * SECOND);
    end_followers(&test, SIGTERM, 2 * SECOND);
    end_followers(&test, SIGKILL, 2 * SECOND);
    if (roudi_supervisor_await_exit(3 * SECOND))
        clock_sleep_ns(2 * MILLISECOND); /* it releases its lock a moment before it can be reaped */
    reap(&test);

    warn_of_crashes(&test);
    if (status.signal && wake_check(error))
        fail(error, "%s was ended by SIG%s", processes[0].name.text, sigabbrev_np(status.signal));
    else if (told && status.exit_code == EXIT_FAILED)
        explain(&test, test.first_failed, error);
    for (size_t i = 0; i < test.count; i++) {
        if (!process_failed(status) && process_failed(test.children[i].status) && !processes[i].expendable)
            explain(&test, i, error);
        close(test.children[i].log);
    }
    return error_is_set(error) ? error->exit_code : status.exit_code;
}

bool launcher_reserve_domain(uint32_t preferred, int family, uint32_t *domain_id, struct error *error)
{
    uint32_t ros_domain;
    bool has_ros_domain = ros_domain_id(&ros_domain);
    for (*domain_id = preferred; *domain_id > 0; --*domain_id) {
        struct network_config candidate = {.domain_id = *domain_id};
        bool unused = !(has_ros_domain && *domain_id == ros_domain) &&
                      udp_port_is_free(family, network_control_port(&candidate, PUBLISHER_COOKIE));
        /* A subscriber that is waiting there for its own publisher would join ours. */
        for (uint32_t cookie = 1; unused && cookie <= MAX_SUBSCRIBERS; cookie++)
            unused = udp_port_is_free(family, network_control_port(&candidate, cookie));
        if (unused && net_reserve("domain", *domain_id) >= 0)
            return true;
    }
    return fail(error, "domains 1 to %u are all in use on this host\n  name a free one with --domain-id", preferred);
}
