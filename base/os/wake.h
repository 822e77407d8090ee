/* How the main thread sleeps: until a deadline, a call from another thread, or a signal. */
#pragma once

#include "base/error.h"

#include <signal.h>
#include <stdint.h>

/* A launcher queues this signal, with a cookie as its value, when one of its subscribers has ended too early. */
#define SIGNAL_PEER_ENDED SIGUSR1

/* Takes over SIGINT, SIGTERM and SIGHUP. After one, the process has a few seconds to save its results and leave. */
void wake_init(void);

/* Safe from any thread. A call made before the wait is not lost. */
void wake_main(void);
void wake_wait(uint64_t deadline_ns);

/* Whether a wait would return at once. It makes no system call, so a sending loop can ask often. */
bool wake_is_pending(void);

/* False, with the signal's exit code in the error, once the process has been asked to stop. */
bool wake_check(struct error *error);

/* The cookie of a subscriber that the launcher reported as ended, or 0. */
uint32_t wake_ended_peer(void);

/* The last defence around library calls that have no time limit: unless watchdog_disarm comes in time, the process
 * prints "gave up <activity>" and exits. `activity` must be a literal. */
void watchdog_arm(uint64_t limit_ns, const char *activity);
void watchdog_disarm(void);

/* A guard that gives up first prints this error, if it is set: a peer that was killed can leave one of iceoryx's locks
 * held, and its death is then the news. NULL for none. */
void watchdog_report(const struct error *error);

/* A guard that gives up, or a stop that takes too long, first has this print and save what was measured. It runs on
 * another thread while the main thread is held still, and `outcome` says why. NULL for none. */
typedef void watchdog_rescuer(void *context, struct error *outcome);
void watchdog_on_expiry(watchdog_rescuer *run, void *context);

/* Gives up at once, from any thread, for this reason. */
_Noreturn void watchdog_abort(const struct error *reason);

/* While shared memory is in use, any send can hang on a lock, and so can whoever waits for the sender. So from the
 * next watchdog_disarm, a role's main thread must come back to wake_wait within the limit. Patrols nest. */
void watchdog_periodic_begin(uint64_t limit_ns);
void watchdog_periodic_end(void);

/* Suspends the patrol, and resumes it, around output: its reader may take as long as it likes. */
void watchdog_pause(bool paused);
