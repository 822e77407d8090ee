/* Stands between Cyclone and OpenSSL. Cyclone's TLS aborts the process when a caller's handshake fails, waits for ever
 * on one that stalls, crashes on a caller with no certificate, and frees one context for all the domains of a process.
 * Other users of OpenSSL are passed through. */
#pragma once

#include <stdbool.h>

/* These two bracket the making of a domain with TLS. The second says whether Cyclone took TLS up. */
void tls_opening(void);
bool tls_opened(bool made);

/* Just before a domain that did is deleted. */
void tls_closing(void);
