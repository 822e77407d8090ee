/* Removes a library's files from /dev/shm once this process has ended, even by SIGKILL. Others that still have one
 * open or mapped keep what they have. */
#pragma once

#include "base/error.h"

/* Starts the reaper, a shell that waits for the end of its input, unless it is running. Only on the main thread. */
bool shm_reaper_start(struct error *error);

/* A name as shm_open takes it. Give it before the file is made. From any thread. */
void shm_reaper_add(const char *name);
