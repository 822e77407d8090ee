/* Interposes on Cyclone's calls to OpenSSL. Cyclone's TLS aborts the process when a client's handshake fails, waits for
 * ever on one that stalls, crashes on a client with no certificate, and frees one SSL_CTX for all the domains of a
 * process. Calls from other users of OpenSSL are passed through. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

/* Call these before and after making a domain with TLS. The second returns whether Cyclone enabled TLS, and this took
 * effect. */
void tls_opening(uint32_t domain_id);
bool tls_opened(bool made);

/* Call it just before deleting a domain for which tls_opened returned true. */
void tls_closing(void);
