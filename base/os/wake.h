/* How the main thread sleeps: until a deadline, a call from another thread, or a signal. */
#pragma once

#include "base/error.h"

#include <signal.h>
#include <stdint.h>

/* A launcher queues this signal, with a cookie as its value, when one of its subscribers has ended too early. */
#define SIGNAL_PEER_ENDED SIGUSR1

/* Handles SIGINT, SIGTERM and SIGHUP, and sets up the watchdog. After such a signal, the process has a few seconds to
 * save its results and exit. */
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
