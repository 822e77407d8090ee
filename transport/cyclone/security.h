/* Turns an end's credentials into Cyclone's settings for TLS or DDS Security. */
#pragma once

#include "transport/transport.h"

/* Cyclone expands ${...} in a path and needs XML escapes, so the files are opened here and passed as
 * /proc/self/fd/N. */
struct security {
    char xml[1024 + 3 * PATH_MAX];
    const struct credentials *credentials;
    struct label purpose; /* what asks for them, such as "--secure sign" */
    FILE *files[CREDENTIAL_COUNT], *keystore;
};

/* The XML is empty for a link without TLS or DDS Security. Fails, with the cure, if a credential is missing. */
bool security_open(struct security *security, const struct link_spec *spec, bool tls, struct error *error);

/* The same for a control channel. */
bool security_open_control(struct security *security, const struct credentials *credentials, enum credential governance,
                           struct error *error);

/* Once the participant is made, or has failed to be. */
void security_close(struct security *security);
