/* What can be told of iceoryx's daemon, RouDi, without calling iceoryx. */
#pragma once

#include <limits.h>
#include <stdbool.h>

#define ROUDI_PROGRAM "iox-roudi"

/* 0 if a RouDi is listening, and otherwise the errno that says why not. */
int roudi_status(void);

/* The iox-roudi that was installed with the iceoryx that this process has loaded; failing that, the first in PATH. */
bool roudi_find_program(char path[PATH_MAX]);
