#include "host/doctor.h"

#include "base/number.h"
#include "base/os/host.h"
#include "base/parts.h"
#include "transport/shm/roudi_daemon.h"
#include "transport/shm/roudi_supervisor.h"
#include "transport/shm/stale_files.h"

#include <errno.h>
#include <limits.h>
#include <poll.h>
#include <stdlib.h>
#include <unistd.h>

static void check_socket_buffers(const struct examined_host *host)
{
    uint64_t receive = strtoull(doctor_read(host, "/proc/sys/net/core/rmem_max").text, NULL, 10);
    uint64_t send = strtoull(doctor_read(host, "/proc/sys/net/core/wmem_max").text, NULL, 10);
    struct finding finding = {"socket buffers", HEALTH_UNKNOWN, "the limits are not visible here",
                              "Bursts and large samples overflow the buffer, and show as loss or as retransmission.",
                              "sudo sysctl -w net.core.rmem_max=33554432 net.core.wmem_max=33554432"};
    if (receive) {
        finding.health = receive < (4 << 20) ? HEALTH_WARN : HEALTH_OK;
        TEXT_FORMAT(finding.found, "up to %s to receive, and %s to send", size_label(receive).text,
                    size_label(send).text);
    }
    doctor_note(host, &finding);
}

static void check_shared_memory(const struct examined_host *host)
{
    char path[PATH_MAX];
    TEXT_FORMAT(path, "%s/dev/shm", host->root);
    uint64_t free_bytes = access(path, W_OK) == 0 ? host_free_bytes(path) : 0;
    struct finding finding = {"/dev/shm", free_bytes < (320 << 20) ? HEALTH_WARN : HEALTH_OK, "",
                              "RouDi takes 63 MiB, and 16 MiB samples 210 MiB more; a test that does not fit fails.",
                              "sudo mount -o remount,size=1G /dev/shm  (in Docker: --shm-size=1g)"};
    TEXT_FORMAT(finding.found, "%s free", size_label(free_bytes).text);
    doctor_note(host, &finding);
}

static void check_roudi(const struct examined_host *host)
{
    struct finding finding = {"RouDi", HEALTH_OK, "none is running; ddsweep starts its own",
                              "Without one that it can use, the shmem and iceoryx transports fail.",
                              "sudo apt-get install iceoryx"};
    int status = roudi_status();
    struct stale_files stale = stale_files_find();
    char program[PATH_MAX];
    if (!part_is_linked(PART_ICEORYX)) {
        finding.health = HEALTH_UNKNOWN;
        TEXT_COPY(finding.found, "not looked for: this ddsweep was built without iceoryx");
    } else if (status == 0 && access(ROUDI_MANAGEMENT, R_OK | W_OK) == 0) {
        TEXT_COPY(finding.found, "one is running, and will be used");
    } else if (status != 0 && stale.paths[0] && !roudi_is_running()) {
        finding.health = HEALTH_WARN;
        TEXT_FORMAT(finding.found, "none is running, but one of %s's left files behind", stale.owner);
        TEXT_FORMAT(finding.fix, "sudo rm %s", stale.paths);
    } else if (status == 0 || status == EACCES) {
        finding.health = HEALTH_WARN;
        TEXT_COPY(finding.found, "one is running, but for another user or with another /dev/shm");
        TEXT_COPY(finding.fix, "find it with `sudo fuser -v " ROUDI_SOCKET ".lock`, and stop it or join its group");
    } else if (!roudi_find_program(program)) {
        finding.health = HEALTH_WARN;
        TEXT_COPY(finding.found, "none is running, and iox-roudi is not installed");
    }
    doctor_note(host, &finding);
}

/* With a TTL of 0, the datagram does not leave this host. `cause` is the errno if its socket could not be set up. */
static bool multicast_comes_back(const struct interface *interface, int *cause)
{
    union address group;
    socklen_t length = sizeof group;
    address_parse("239.255.88.1", &group);
    struct ip_mreqn membership = {.imr_multiaddr = group.v4.sin_addr, .imr_ifindex = (int)interface->index};
    int hops = 0;
    struct pollfd probe = {.fd = socket(AF_INET, SOCK_DGRAM | SOCK_CLOEXEC, 0), .events = POLLIN};
    bool is_set_up = bind(probe.fd, &group.any, sizeof group.v4) == 0 &&
                     getsockname(probe.fd, &group.any, &length) == 0 &&
                     setsockopt(probe.fd, IPPROTO_IP, IP_MULTICAST_TTL, &hops, sizeof hops) == 0 &&
                     setsockopt(probe.fd, IPPROTO_IP, IP_MULTICAST_IF, &membership, sizeof membership) == 0 &&
                     setsockopt(probe.fd, IPPROTO_IP, IP_ADD_MEMBERSHIP, &membership, sizeof membership) == 0;
    *cause = is_set_up ? 0 : errno;
    bool arrived =
        is_set_up && sendto(probe.fd, "", 1, 0, &group.any, sizeof group.v4) == 1 && poll(&probe, 1, 1000) == 1;
    close(probe.fd);
    return arrived;
}

static void check_multicast(const struct examined_host *host)
{
    const struct interface *interface = &host->network->interface;
    struct finding finding = {"multicast", HEALTH_WARN, "",
                              "Multicast tests on this interface fail, since no sample arrives."};
    TEXT_FORMAT(finding.fix, "sudo ip link set %s multicast on", interface->name);
    int cause = 0;
    if (!interface->multicast) {
        TEXT_FORMAT(finding.found, "%s has it turned off", interface->name);
    } else if (address_family(&interface->v4) == AF_UNSPEC) {
        finding.health = HEALTH_UNKNOWN;
        TEXT_FORMAT(finding.found, "%s has it turned on; IPv6 groups were not tried", interface->name);
    } else if (multicast_comes_back(interface, &cause)) {
        finding.health = HEALTH_OK;
        TEXT_FORMAT(finding.found, "works on %s within this host", interface->name);
    } else if (cause) {
        finding.health = HEALTH_UNKNOWN;
        TEXT_FORMAT(finding.found, "no socket could be set up to try it on %s: %s", interface->name, strerror(cause));
    } else {
        TEXT_FORMAT(finding.found, "a datagram to a group on %s did not come back", interface->name);
        TEXT_COPY(finding.fix, "allow UDP to 224.0.0.0/4 in the firewall; see: sudo nft list ruleset");
    }
    doctor_note(host, &finding);
}

void doctor_examine_paths(const struct examined_host *host)
{
    check_socket_buffers(host);
    check_shared_memory(host);
    check_roudi(host);
    check_multicast(host);
}
