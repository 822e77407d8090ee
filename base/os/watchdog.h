/* Ends a process that hangs, after saving what it has measured. It runs on SIGALRM, which nothing else may use. */
#pragma once

#include "base/error.h"

#include <stdint.h>

/* For library calls that have no time limit: unless watchdog_disarm comes in time, the process prints
 * "gave up <activity>" and exits. `activity` must be a literal. */
void watchdog_arm(uint64_t limit_ns, const char *activity);
void watchdog_disarm(void);

/* On expiry this error is printed first, if it is set. A killed peer can leave one of iceoryx's locks held, and its
 * death is then the real cause. NULL for none. */
void watchdog_report(const struct error *error);

/* On expiry this function prints and saves what was measured. It runs on another thread while the main thread is held
 * still, and `outcome` says why. NULL for none. */
typedef void watchdog_rescuer(void *context, struct error *outcome);
void watchdog_on_expiry(watchdog_rescuer *run, void *context);

/* After any rescuer, and on its thread, this function tells the other ends why this one ends. They would otherwise
 * wait for their time-outs, and blame the network. NULL for none. */
typedef void watchdog_goodbye(void *context, const char *reason);
void watchdog_set_goodbye(watchdog_goodbye *run, void *context);

/* Expires at once, from any thread, for this reason. */
_Noreturn void watchdog_abort(const struct error *reason);

/* While shared memory is in use, any send can hang on a lock, and so can whoever waits for the sender. So from the
 * next watchdog_disarm, a role's main thread must come back to wake_wait within the limit. The calls nest. */
void watchdog_periodic_begin(uint64_t limit_ns);
void watchdog_periodic_end(void);

/* Suspends and resumes the periodic limit around output, whose reader may take as long as it likes. */
void watchdog_pause(bool paused);

/* For wake.c, which receives the signals. The first stop signal gives the process a few seconds to end, after which the
 * watchdog expires. The check is false, with the signal's exit code in the error, once there has been one. */
void watchdog_init(void);
void watchdog_request_stop(int number);
bool watchdog_check_stop(struct error *error);
