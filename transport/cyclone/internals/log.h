/* Takes over Cyclone's log, which has one destination for the whole process. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

/* Called on the thread that logs. Where Cyclone does not tell a line's severity, it counts as an error. */
typedef void log_listener(const char *line, size_t length, bool is_error);

/* From then on the listener gets every warning and error, and only what is fatal goes to standard error. */
void log_listen(log_listener *listener);

/* Whether the listener hears anything. On an unknown release it may not. */
bool log_is_heard(void);

/* Call these around making a domain, with its configuration, and around deleting one, with NULL. */
void log_domain_change_begin(const char *configuration);
void log_domain_change_end(void);
