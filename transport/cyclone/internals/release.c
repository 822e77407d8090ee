#include "transport/cyclone/internals/release.h"

#include "base/versions.h"
#include "transport/cyclone/internals/known.h"

#include <dlfcn.h>
#include <unistd.h>

#define TRUST_CURE "set " TRUST_VARIABLE "=1 to treat it as one of those, at the risk of a crash or a hang"

bool release_is_known;

static struct label version;
static bool is_listed;

__attribute__((constructor(102))) static void identify_release(void)
{
    json_t *loaded = version_of_cyclone();
    TEXT_COPY(version.text, json_string_value(loaded));
    json_decref(loaded);
    is_listed = cyclone_series_of(version.text) == (CYCLONE_FROM_11 ? CYCLONE_11 : CYCLONE_0_10);
    release_is_known = is_listed || cyclone_is_trusted();
}

bool release_check_known(const char *what, struct error *error)
{
    return release_is_known || refuse(error,
                                      "%s relies on Cyclone DDS's internals, and ddsweep does not know those of %s\n"
                                      "  use Cyclone DDS " KNOWN_CYCLONES "; or " TRUST_CURE,
                                      what, version.text);
}

void release_warn(struct notes *warnings)
{
    if (!release_is_known)
        notes_add(warnings,
                  "ddsweep knows the internals of Cyclone DDS " KNOWN_CYCLONES ", and leaves those of %s alone: the "
                  "path is unverified, and failures have less of a diagnosis; " TRUST_CURE,
                  version.text);
    else if (!is_listed)
        notes_add(warnings, TRUST_VARIABLE " is set, so ddsweep uses the internals of Cyclone DDS %s untried",
                  version.text);
}

void release_find_plugin(const char *name, char *path, size_t capacity)
{
    /* Debian keeps the plugins in a folder beside the library, where the loader does not look. */
    static const char *const folders[] = {"libddsc0debian", "libddsc0t64"};
    Dl_info library;
    const char *end = dladdr(dlsym(RTLD_NEXT, "dds_create_domain"), &library) ? strrchr(library.dli_fname, '/') : NULL;
    for (size_t i = 0; end && i < COUNT_OF(folders); i++) {
        text_format(path, capacity, "%.*s/%s/lib%s.so", (int)(end - library.dli_fname), library.dli_fname, folders[i],
                    name);
        if (!strpbrk(path, "<&'$") && access(path, R_OK) == 0)
            return;
    }
    text_format(path, capacity, "%s", name);
}

#ifdef DDS_HAS_SSL
#define HAS_TLS true
#else
#define HAS_TLS false
#endif
#ifdef DDS_HAS_SECURITY
#define HAS_SECURITY true
#else
#define HAS_SECURITY false
#endif

static bool refuse_missing(const char *feature, const char *build_option, struct error *error)
{
    return refuse(error, "Cyclone DDS %s was built without %s\n  use one that was configured with -D%s=ON",
                  version.text, feature, build_option);
}

static bool refuse_tcp(const char *transport, struct error *error)
{
#ifdef DDS_HAS_TCP
    const char *reason = "has a TCP whose faults ddsweep cannot work round";
#else
    const char *reason = "was built without TCP";
#endif
    return refuse(error,
                  "Cyclone DDS %s %s, so it cannot carry %s\n  use --transport udp or raw-tcp, or Cyclone DDS 0.10",
                  version.text, reason, transport);
}

bool release_check_link(const struct link_spec *spec, struct error *error)
{
    const struct link_config *config = &spec->config;
    unsigned traits = transport_find(config->transport)->traits;
    if (CYCLONE_FROM_11 && (traits & USES_TCP))
        return refuse_tcp(config->transport, error);
    if ((traits & USES_TLS) && !HAS_TLS)
        return refuse_missing("TLS", "ENABLE_SSL", error);
    if (config->protection && !HAS_SECURITY)
        return refuse_missing("DDS Security", "ENABLE_SECURITY", error);
    return (!(traits & USES_TCP) || release_check_known("TCP", error)) &&
           (!config->zero_copy || release_check_known("--zero-copy", error)) &&
           (config->wait != WAIT_SPIN || release_check_known("--wait spin", error)) &&
           (!config->loss_ppm || release_check_known("--loss", error));
}

bool release_drops_latency_budget(const struct link_spec *spec)
{
    return !CYCLONE_FROM_11 && spec->config.qos.writer.latency_budget > 0 &&
           !(spec_transport(spec)->traits & SHARES_MEMORY);
}
