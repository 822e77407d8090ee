/* Stands between Fast DDS and the C library, to poll where it would sleep, and to learn which files it makes. */
#pragma once

#include "base/error.h"

#include <stdatomic.h>

/* One participant's. It must outlive that participant's threads. */
struct polling {
    atomic_bool wanted, seen;
    bool yield;
};

/* Both come before the participant is made. */
void hooks_allow_polling(void);
bool hooks_reap_files(struct error *error);

/* Makes the calling thread poll while that is wanted. Only a thread that delivers samples calls it, so that idle ends
 * leave the cores to discovery. */
void hooks_poll_here(struct polling *polling);
