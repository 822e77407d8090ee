/* A RouDi that ddsweep started runs under a small detached supervisor process, which stops it when its last user has
 * gone. Users are counted by a file lock, which the kernel releases however they end. */
#pragma once

#include "base/text.h"

#include <stdint.h>

/* iceoryx fixes these names. */
#define ROUDI_SOCKET "/tmp/roudi"
#define ROUDI_LOCK "/tmp/iox-unique-roudi.lock"
#define ROUDI_MANAGEMENT "/dev/shm/iceoryx_mgmt"

/* The program's main must hand this command, with RouDi's configuration as its argument, to roudi_supervisor_run. */
#define ROUDI_SUPERVISOR_COMMAND "keep-roudi"

int roudi_supervisor_run(const char *configuration);

/* Makes this process a user until it exits. Nobody else starts or stops a RouDi until roudi_supervisor_unlock_start. */
bool roudi_supervisor_enter(uint64_t deadline_ns, struct error *error);
void roudi_supervisor_unlock_start(void);

/* Waits for a supervisor that has no users left to exit, and removes the files of users if all have gone. False if
 * there was no supervisor to wait for. */
bool roudi_supervisor_await_exit(uint64_t limit_ns);

/* How a user's iceoryx name must start, so that the supervisor can remove what a killed one leaves in /tmp. */
struct label roudi_supervisor_client_prefix(void);

/* The memory of the running RouDi; or of one that crashed, which the next one reuses. */
uint64_t roudi_supervisor_roudi_bytes(void);
