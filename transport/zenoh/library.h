/* Zenoh's C library, and what differs between its builds. */
#pragma once

#include "base/text.h"

#include <zenoh.h>

#if defined(Z_FEATURE_SHARED_MEMORY) && defined(Z_FEATURE_UNSTABLE_API)
#define HAS_SHARED_MEMORY 1
#else
#define HAS_SHARED_MEMORY 0
#endif

struct library_error {
    char text[400];
};

/* Why this thread's last call to Zenoh failed, on one line and without the places in Zenoh's source. */
struct library_error library_last_error(void);

/* Call it before each session is opened. From then on Zenoh's threads take none of the process's signals, and its files
 * in /dev/shm go to the reaper, if that runs. */
void library_prepare(void);
