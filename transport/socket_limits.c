#include "transport/socket_limits.h"

#include "base/number.h"
#include "base/os/clock.h"
#include "base/os/host.h"

#include <inttypes.h>
#include <sys/param.h>

struct socket_buffers socket_buffers_for(const struct link_spec *spec)
{
    /* The fragments of a large sample arrive in one burst. */
    uint32_t enough = MAX(4U << 20, 2 * MAX(spec->config.max_size, spec->config.run_max_size));
    return (struct socket_buffers){.send = (int)spec->config.send_buffer,
                                   .receive =
                                       (int)(spec->config.receive_buffer ? spec->config.receive_buffer : enough)};
}

static void warn_if_capped(const struct link_spec *spec, const char *setting, uint64_t wanted, const char *purpose)
{
    char path[64];
    TEXT_FORMAT(path, "/proc/sys/net/core/%s", setting);
    uint64_t limit = host_setting(path);
    if (limit && limit < wanted)
        notes_add(spec->warnings,
                  "run `sysctl -w net.core.%s=%" PRIu64 "`, because the kernel on %s caps socket buffers at %s, less "
                  "than the %s %s",
                  setting, 2 * wanted, host_name().text, size_label(limit).text, size_label(wanted).text, purpose);
}

void socket_warn_of_limits(const struct link_spec *spec)
{
    warn_if_capped(spec, "wmem_max", spec->config.send_buffer, "of --send-buf-size");
    warn_if_capped(spec, "rmem_max", spec->config.receive_buffer, "of --recv-buf-size");
    if (!spec->config.reliable && !(spec_transport(spec)->traits & NEVER_DROPS))
        warn_if_capped(spec, "rmem_max", spec->config.max_size, "that a best-effort sample needs to arrive whole");
}

bool socket_await_port(const struct link_spec *spec, struct error *error)
{
    uint64_t deadline_ns = clock_now_ns() + MIN(spec->timeout_ns / 2, 2 * SECOND);
    while (!udp_port_is_free(spec_family(spec), spec_own_port(spec))) {
        if (clock_now_ns() > deadline_ns)
            return fail(error, "UDP port %u is taken on %s\n  choose another --domain-id or --port",
                        spec_own_port(spec), host_name().text);
        clock_sleep_ns(10 * MILLISECOND);
    }
    return true;
}
