#include "base/os/wake.h"

#include "base/os/clock.h"
#include "base/os/shortage.h"
#include "base/os/watchdog.h"

#include <errno.h>
#include <poll.h>
#include <stdatomic.h>
#include <sys/eventfd.h>
#include <sys/prctl.h>

/* Signal handlers can reach nothing but globals. */
static int wake_event = -1;
static atomic_bool is_pending;
static atomic_uint ended_peer;

void wake_main(void)
{
    int saved = errno;
    eventfd_write(wake_event, 1);
    is_pending = true;
    errno = saved;
}

static void on_signal(int number, siginfo_t *info, void *unused)
{
    (void)unused;
    if (number == SIGNAL_PEER_ENDED)
        ended_peer = info->si_code == SI_QUEUE ? (unsigned)info->si_value.sival_int : 0;
    else
        watchdog_request_stop(number);
    wake_main();
}

void wake_init(void)
{
    wake_event = eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK);
    prctl(PR_SET_TIMERSLACK, 1UL); /* the default lets every short sleep run 50 µs over */
    struct sigaction action = {.sa_sigaction = on_signal, .sa_flags = SA_SIGINFO | SA_RESTART}, hangup;
    watchdog_init();
    sigaction(SIGINT, &action, NULL);
    sigaction(SIGTERM, &action, NULL);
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
    struct pollfd event = {.fd = wake_event, .events = POLLIN};
    eventfd_t count;
    is_pending = false;
    watchdog_pause(true);
    if (ppoll(&event, 1, deadline_ns == NEVER ? NULL : &timeout, NULL) > 0)
        eventfd_read(wake_event, &count);
    watchdog_pause(false);
}

bool wake_is_pending(void)
{
    return atomic_load_explicit(&is_pending, memory_order_relaxed);
}

bool wake_check(struct error *error)
{
    return watchdog_check_stop(error);
}

uint32_t wake_ended_peer(void)
{
    return ended_peer;
}
