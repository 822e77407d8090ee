/* Stands in for this folder in a build without libwebsockets. The names stay known, so that they can be refused. */
#include "transport/catalogue.h"

const struct transport websocket_transport = {"websocket", "not built", .max_size = SAMPLE_MAX_SIZE};
const struct transport websocket_tls_transport = {"websocket-tls", "not built", .max_size = SAMPLE_MAX_SIZE};
