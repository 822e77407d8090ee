/* Turns an end's credentials into Cyclone's settings for TLS or DDS Security. */
#pragma once

#include "transport/transport.h"

/* Cyclone expands ${...} in a path and needs XML's escapes, so it gets open files, named by their numbers. */
struct security {
    char xml[1024 + 3 * PATH_MAX];
    const struct credentials *credentials;
    struct label purpose; /* what asks for them, such as "--secure sign" */
    FILE *files[CREDENTIAL_COUNT], *keystore;
};

/* The XML is empty for a link that has neither. Fails, with the cure, if the end lacks what its link needs. */
bool security_open(struct security *security, const struct link_spec *spec, bool tls, struct error *error);

/* The same for a control channel. */
bool security_open_control(struct security *security, const struct credentials *credentials, enum credential governance,
                           struct error *error);

/* Once the participant is made, or has failed to be. */
void security_close(struct security *security);
