/* For the targets that check whole command lines, in which any file, host or interface may be named. The linker puts
 * these in front of the functions that would reach them: see `confined` in CMakeLists.txt. */
#include "base/io/input.h"
#include "base/os/net.h"
#include "tests/fuzz/given.h"
#include "transport/pattern.h"
#include "transport/security/credentials.h"
#include "types/user_type.h"

#include <limits.h>

/* NOLINTBEGIN(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp) */
bool __real_input_open(struct input_stream *stream, const char *path, struct error *error);
bool __real_pattern_load(struct pattern *pattern, const char *name, struct error *error);

/* A name stands for the file of that name among the examples or the tests' data. */
bool __wrap_input_open(struct input_stream *stream, const char *path, struct error *error)
{
    static const char *const folders[] = {"examples", "tests/data", "tests/data/market"};
    char link[32] = "", found[PATH_MAX] = "";
    if (readlink(path, link, sizeof link - 1) > 0 && strncmp(link, "/memfd:given", 12) == 0)
        return __real_input_open(stream, path, error);
    for (size_t i = 0; i < COUNT_OF(folders) && access(found, F_OK) != 0; i++)
        TEXT_FORMAT(found, PROJECT_ROOT "/%s/%s", folders[i], basename(path));
    bool opened = __real_input_open(stream, found, error);
    stream->path = path;
    return opened;
}

bool __wrap_pattern_load(struct pattern *pattern, const char *name, struct error *error)
{
    return __real_pattern_load(pattern, text_is(name, "zeros") ? name : "random", error);
}

struct user_type *__wrap_user_type_load(const struct type_request *request, struct notes *warnings, struct error *error)
{
    (void)request, (void)warnings;
    refuse(error, "unknown type");
    return NULL;
}

bool __wrap_address_resolve(const char *text, int preferred_family, union address *address, struct error *error)
{
    (void)preferred_family;
    return address_parse(text, address) || refuse(error, "unknown host");
}

bool __wrap_interface_find(const char *name, struct interface *interface, struct error *error)
{
    bool loopback = text_is(name, "lo");
    *interface = (struct interface){.index = loopback ? 1 : 2, .loopback = loopback, .multicast = true};
    TEXT_COPY(interface->name, name);
    address_parse(loopback ? "127.0.0.1" : "192.0.2.1", &interface->v4);
    address_parse(loopback ? "::1" : "2001:db8::1", &interface->v6);
    return loopback || text_is(name, "eth0") || refuse(error, "unknown interface");
}

bool __wrap_interface_toward(const union address *peer, struct interface *interface, struct error *error)
{
    (void)peer;
    return __wrap_interface_find("eth0", interface, error);
}

/* These look at the disk, or start Cyclone. Their arguments are of no interest. */
#define PASSES(name)                                                                                                   \
    bool __wrap_##name(void)                                                                                           \
    {                                                                                                                  \
        return true;                                                                                                   \
    }
PASSES(output_check)
PASSES(store_folder_check)
PASSES(credentials_find)
PASSES(credentials_check)
PASSES(user_config_check_values)
PASSES(user_config_check_start)

/* Should a check come to need one of these, the target stops before it does anything. */
#define FORBIDDEN(name)                                                                                                \
    void __wrap_##name(void)                                                                                           \
    {                                                                                                                  \
        REQUIRE(!"the target called " #name);                                                                          \
    }
FORBIDDEN(fork)
FORBIDDEN(socket)
FORBIDDEN(getaddrinfo)
FORBIDDEN(getifaddrs)
FORBIDDEN(mkdir)
FORBIDDEN(output_open)
FORBIDDEN(dds_create_domain)
/* NOLINTEND(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp) */
