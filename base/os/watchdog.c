#include "base/os/watchdog.h"

#include "base/os/clock.h"
#include "base/os/cpu.h"

#include <semaphore.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdio.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

enum { GRACE_AFTER_SIGNAL_S = 8, RESCUE_LIMIT_S = 5, RESERVE_BYTES = 4 << 20 };

/* Signal handlers can reach nothing but globals. */
static atomic_int stop_signal;
static _Atomic(const char *) watched_activity = "stopping";
static _Atomic(const struct error *) watched_error;
static struct {
    _Atomic(watchdog_rescuer *) run;
    void *context;
    sem_t start;
    bool has_thread;
    void *reserve; /* untouched memory, given back so that a process that has run out can still save its result */
} rescue;
static struct {
    _Atomic(watchdog_goodbye *) run;
    void *context;
} goodbye;
static _Atomic(const struct error *) abort_reason;
static uint64_t period_ns;
static unsigned periodic_count;

static void say(const char *text)
{
    if (write(STDERR_FILENO, text, strlen(text)) < 0)
        return;
}

static void say_line(const char *start, const char *rest)
{
    say(start);
    say(rest);
    say("\n");
}

_Noreturn static void exit_now(void)
{
    _exit(stop_signal ? EXIT_SIGNAL_BASE + stop_signal : EXIT_FAILED);
}

static void *await_rescue(void *unused)
{
    (void)unused;
    while (sem_wait(&rescue.start) != 0)
        continue;
    munmap(rescue.reserve, RESERVE_BYTES);
    struct error outcome = watched_error ? *watched_error : (struct error){0};
    if (abort_reason)
        outcome = *abort_reason;
    else if (watchdog_check_stop(&outcome) && !error_is_set(&outcome))
        fail(&outcome, "gave up %s", watched_activity);
    else
        error_hint(&outcome, "then gave up %s", watched_activity);
    if (rescue.run) {
        rescue.run(rescue.context, &outcome);
        fflush(stdout);
    }
    if (goodbye.run)
        goodbye.run(goodbye.context, outcome.text);
    say_line("ddsweep: ", outcome.text);
    exit_now();
}

/* The main thread stays in this signal handler, so its data does not change while the rescue thread saves it. The
 * rescue may need a lock that the main thread holds, so it has a time limit too. */
static void expire(void)
{
    if (gettid() != getpid()) {
        tgkill(getpid(), getpid(), SIGALRM);
        return;
    }
    if (rescue.run || goodbye.run) {
        sem_post(&rescue.start);
        for (unsigned left = RESCUE_LIMIT_S; left > 0;)
            left = sleep(left);
    }
    const struct error *cause = abort_reason ? abort_reason : watched_error;
    if (cause && cause->text[0])
        say_line("ddsweep: ", cause->text);
    if (!abort_reason)
        say_line("ddsweep: gave up ", watched_activity);
    exit_now();
}

void watchdog_abort(const struct error *reason)
{
    if (atomic_compare_exchange_strong(&abort_reason, &(const struct error *){NULL}, reason) || gettid() == getpid())
        expire();
    /* The main thread ends the process, unless it is stuck where it takes no signals. */
    for (unsigned left = RESCUE_LIMIT_S + 1; left > 0;)
        left = sleep(left);
    say_line("ddsweep: ", reason->text);
    exit_now();
}

static void on_alarm(int number)
{
    (void)number;
    expire();
}

void watchdog_init(void)
{
    sigaction(SIGALRM, &(struct sigaction){.sa_handler = on_alarm, .sa_flags = SA_RESTART}, NULL);
}

void watchdog_request_stop(int number)
{
    int none = 0;
    if (atomic_compare_exchange_strong(&stop_signal, &none, number))
        alarm(GRACE_AFTER_SIGNAL_S);
}

bool watchdog_check_stop(struct error *error)
{
    int number = stop_signal;
    if (number)
        error_set(error, EXIT_SIGNAL_BASE + number, "interrupted by SIG%s", sigabbrev_np(number));
    return number == 0;
}

void watchdog_report(const struct error *error)
{
    watched_error = error;
}

static void ensure_rescue_thread(void)
{
    if (rescue.has_thread)
        return;
    sem_init(&rescue.start, 0, 0);
    rescue.reserve = mmap(NULL, RESERVE_BYTES, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    pthread_detach(thread_start("rescue", await_rescue, NULL));
    rescue.has_thread = true;
}

void watchdog_on_expiry(watchdog_rescuer *run, void *context)
{
    if (run)
        ensure_rescue_thread();
    rescue.run = NULL;
    rescue.context = context;
    rescue.run = run;
}

void watchdog_set_goodbye(watchdog_goodbye *run, void *context)
{
    if (run)
        ensure_rescue_thread();
    goodbye.run = NULL;
    goodbye.context = context;
    goodbye.run = run;
}

/* After a stop signal, the grace period is the only limit. */
static void set_alarm(uint64_t limit_ns, const char *activity)
{
    watched_activity = activity;
    alarm(limit_ns == NEVER ? 0 : (unsigned)(limit_ns / SECOND) + 1);
    if (stop_signal)
        alarm(GRACE_AFTER_SIGNAL_S);
}

void watchdog_arm(uint64_t limit_ns, const char *activity)
{
    watched_activity = activity;
    if (!stop_signal)
        set_alarm(limit_ns, activity);
}

void watchdog_disarm(void)
{
    if (periodic_count && rescue.run)
        set_alarm(period_ns, "waiting for a lock in shared memory, which a dead or stopped process may hold");
    else
        set_alarm(NEVER, "stopping");
}

void watchdog_periodic_begin(uint64_t limit_ns)
{
    period_ns = limit_ns;
    periodic_count++;
}

void watchdog_periodic_end(void)
{
    periodic_count--;
}

void watchdog_pause(bool paused)
{
    if (!periodic_count || !rescue.run || stop_signal)
        return;
    if (paused)
        set_alarm(NEVER, "stopping");
    else
        watchdog_disarm();
}
