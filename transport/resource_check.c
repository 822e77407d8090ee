#include "transport/resource_check.h"

#include "base/os/resources.h"

/* A Cyclone domain's sockets and pipes, with room for the files that are read beside them; its threads for receiving,
 * delivering, timers and garbage; and its receive buffers. */
static const struct resource_need cyclone_domain = {
    .descriptors = 12, .threads = 6, .memory_bytes = 4 << 20, .uses_select = true};

/* Another middleware's sockets and lock files, and its threads for receiving, timers, sending and its log. */
static const struct resource_need module_session = {.descriptors = 12, .threads = 6, .memory_bytes = 4 << 20};

bool resource_check_control(struct error *error)
{
    return resources_check(&cyclone_domain, "the control channel", error);
}

bool resource_check_link(const struct transport *transport, const struct link_spec *spec, struct error *error)
{
    struct resource_need need = {.descriptors = 4, .threads = 1};
    uint64_t sample_buffers = transport->traits & SHARES_MEMORY ? 0 : 2;
    if (transport->traits & IS_MIDDLEWARE) {
        need = transport->traits & IS_CYCLONE ? cyclone_domain : module_session;
        sample_buffers = 2;
    }
    if (spec->config.compression)
        sample_buffers += 3;
    need.memory_bytes += sample_buffers * spec->config.max_size;
    /* For each peer, Cyclone's TCP has a connection each way, and a WebSocket has its socket and a duplicate. */
    if ((transport->traits & USES_TCP) && (transport->traits & (IS_CYCLONE | USES_HTTP)))
        need.descriptors += 2 * (unsigned)spec->peer_count;
    else if ((transport->traits & USES_SOCKETS) && !(transport->traits & IS_DDS))
        need.descriptors += (unsigned)spec->peer_count;
    struct label purpose;
    TEXT_FORMAT(purpose.text, "the %s link", transport->name);
    return resources_check(&need, purpose.text, error);
}
