#include "base/os/wake.h"

#include "base/os/clock.h"
#include "base/os/cpu.h"
#include "base/os/shortage.h"

#include <errno.h>
#include <poll.h>
#include <semaphore.h>
#include <stdatomic.h>
#include <stdio.h>
#include <string.h>
#include <sys/eventfd.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <unistd.h>

enum { GRACE_AFTER_SIGNAL_S = 8, RESCUE_LIMIT_S = 5, RESERVE_BYTES = 4 << 20 };

/* Signal handlers can reach nothing but globals. */
static int doorbell = -1;
static atomic_bool rung;
static atomic_int stop_signal;
static atomic_uint ended_peer;
static _Atomic(const char *) watched_activity = "stopping";
static _Atomic(const struct error *) watched_error;
static struct {
    _Atomic(watchdog_rescuer *) run;
    void *context;
    sem_t call;
    bool has_thread;
    void *reserve; /* untouched memory, given back so that a process that has run out can still save its result */
} rescue;
static _Atomic(const struct error *) abandoned_for;
static uint64_t period_ns;
static unsigned periodic_count;

void wake_main(void)
{
    int saved = errno;
    eventfd_write(doorbell, 1);
    rung = true;
    errno = saved;
}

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

_Noreturn static void leave(void)
{
    _exit(stop_signal ? EXIT_SIGNAL_BASE + stop_signal : EXIT_FAILED);
}

static void *await_rescue(void *unused)
{
    (void)unused;
    while (sem_wait(&rescue.call) != 0)
        continue;
    munmap(rescue.reserve, RESERVE_BYTES);
    struct error outcome = watched_error ? *watched_error : (struct error){0};
    if (abandoned_for)
        outcome = *abandoned_for;
    else if (wake_check(&outcome) && !error_is_set(&outcome))
        fail(&outcome, "gave up %s", watched_activity);
    else
        error_hint(&outcome, "then gave up %s", watched_activity);
    rescue.run(rescue.context, &outcome);
    fflush(stdout);
    say_line("ddsweep: ", outcome.text);
    leave();
}

/* The main thread stays in this handler, so what it owns holds still for the rescuer. That may need a lock which the
 * main thread has, so it gets a limit too. */
static void give_up(void)
{
    if (gettid() != getpid()) {
        tgkill(getpid(), getpid(), SIGALRM);
        return;
    }
    if (rescue.run) {
        sem_post(&rescue.call);
        for (unsigned left = RESCUE_LIMIT_S; left > 0;)
            left = sleep(left);
    }
    const struct error *cause = abandoned_for ? abandoned_for : watched_error;
    if (cause && cause->text[0])
        say_line("ddsweep: ", cause->text);
    if (!abandoned_for)
        say_line("ddsweep: gave up ", watched_activity);
    leave();
}

void watchdog_abort(const struct error *reason)
{
    if (atomic_compare_exchange_strong(&abandoned_for, &(const struct error *){NULL}, reason) || gettid() == getpid())
        give_up();
    /* The main thread ends the process, unless it is stuck where it takes no signals. */
    for (unsigned left = RESCUE_LIMIT_S + 1; left > 0;)
        left = sleep(left);
    say_line("ddsweep: ", reason->text);
    leave();
}

static void on_signal(int number, siginfo_t *info, void *unused)
{
    (void)unused;
    if (number == SIGALRM) {
        give_up();
        return;
    }
    int none = 0;
    if (number == SIGNAL_PEER_ENDED)
        ended_peer = info->si_code == SI_QUEUE ? (unsigned)info->si_value.sival_int : 0;
    else if (atomic_compare_exchange_strong(&stop_signal, &none, number))
        alarm(GRACE_AFTER_SIGNAL_S);
    wake_main();
}

void wake_init(void)
{
    doorbell = eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK);
    prctl(PR_SET_TIMERSLACK, 1UL); /* the default lets every short sleep run 50 µs over */
    struct sigaction action = {.sa_sigaction = on_signal, .sa_flags = SA_SIGINFO | SA_RESTART}, hangup;
    sigaction(SIGINT, &action, NULL);
    sigaction(SIGTERM, &action, NULL);
    sigaction(SIGALRM, &action, NULL);
    sigaction(SIGNAL_PEER_ENDED, &action, NULL);
    if (sigaction(SIGHUP, NULL, &hangup) == 0 && hangup.sa_handler != SIG_IGN) /* respect nohup */
        sigaction(SIGHUP, &action, NULL);
    signal(SIGPIPE, SIG_IGN); /* `| head` must not cost the user their result file */
    shortage_init();
    sigset_t none;
    sigemptyset(&none);
    sigprocmask(SIG_SETMASK, &none, NULL);
}

void wake_wait(uint64_t deadline_ns)
{
    uint64_t now = clock_now_ns();
    struct timespec timeout = clock_timespec(deadline_ns > now ? deadline_ns - now : 0);
    struct pollfd bell = {.fd = doorbell, .events = POLLIN};
    eventfd_t rings;
    rung = false;
    watchdog_pause(true);
    if (ppoll(&bell, 1, deadline_ns == NEVER ? NULL : &timeout, NULL) > 0)
        eventfd_read(doorbell, &rings);
    watchdog_pause(false);
}

bool wake_is_pending(void)
{
    return atomic_load_explicit(&rung, memory_order_relaxed);
}

bool wake_check(struct error *error)
{
    int number = stop_signal;
    if (number)
        error_set(error, EXIT_SIGNAL_BASE + number, "interrupted by SIG%s", sigabbrev_np(number));
    return number == 0;
}

uint32_t wake_ended_peer(void)
{
    return ended_peer;
}

void watchdog_report(const struct error *error)
{
    watched_error = error;
}

void watchdog_on_expiry(watchdog_rescuer *run, void *context)
{
    if (run && !rescue.has_thread) {
        sem_init(&rescue.call, 0, 0);
        rescue.reserve = mmap(NULL, RESERVE_BYTES, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
        pthread_detach(thread_start("rescue", await_rescue, NULL));
        rescue.has_thread = true;
    }
    rescue.run = NULL;
    rescue.context = context;
    rescue.run = run;
}

/* Once the process has been asked to stop, it has its grace and no other limit. */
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
