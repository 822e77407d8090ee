#include "base/versions.h"

#include "base/text.h"
#include "build_config.h"

#include <dlfcn.h>
#include <gnu/libc-version.h>
#include <libxml/parser.h>
#include <limits.h>
#include <openssl/crypto.h>
#include <stdlib.h>
#include <zlib.h>
#if WITH_WEBSOCKET
#include <libwebsockets.h>
#endif
#if WITH_LMDB
#include <lmdb.h>
#endif
#if WITH_LZ4
#include <lz4.h>
#endif

/* Cyclone and iceoryx have no call for it, but their files are named as in libddsc.so.0.10.2. */
static json_t *of_file_with(const char *symbol, const char *built_with)
{
    Dl_info library;
    char path[PATH_MAX];
    bool found = dladdr(dlsym(RTLD_NEXT, symbol), &library) && realpath(library.dli_fname, path);
    const char *suffix = found ? strstr(basename(path), ".so.") : NULL;
    const char *version = suffix ? suffix + strlen(".so.") : "";
    bool is_whole = strchr(version, '.') != strrchr(version, '.') && !version[strspn(version, "0123456789.")];
    return json_string(is_whole ? version : built_with);
}

json_t *version_of_cyclone(void)
{
    return of_file_with("dds_create_domain", CYCLONEDDS_VERSION);
}

static json_t *of_libxml2(void)
{
    long number = strtol(xmlParserVersion, NULL, 10);
    return json_sprintf("%ld.%ld.%ld", number / 10000, number / 100 % 100, number % 100);
}

static void add_optional_libraries(json_t *versions)
{
    if (WITH_ICEORYX)
        json_object_set_new(versions, "iceoryx", of_file_with("iox_runtime_init", ICEORYX_VERSION));
#if WITH_WEBSOCKET
    const char *version = lws_get_library_version(); /* the name of its build follows */
    json_object_set_new(versions, "libwebsockets", json_stringn(version, strspn(version, "0123456789.")));
#endif
#if WITH_LZ4
    json_object_set_new(versions, "lz4", json_string(LZ4_versionString()));
#endif
#if WITH_LMDB
    int major, minor, patch;
    mdb_version(&major, &minor, &patch);
    json_object_set_new(versions, "lmdb", json_sprintf("%d.%d.%d", major, minor, patch));
#endif
}

json_t *versions_describe(void)
{
    json_t *versions = json_object();
    json_object_set_new(versions, "ddsweep", json_string(DDSWEEP_VERSION));
    json_object_set_new(versions, "cyclonedds", version_of_cyclone());
    add_optional_libraries(versions);
    json_object_set_new(versions, "libxml2", of_libxml2());
    json_object_set_new(versions, "jansson", json_string(jansson_version_str()));
    json_object_set_new(versions, "openssl", json_string(OpenSSL_version(OPENSSL_VERSION_STRING)));
    json_object_set_new(versions, "zlib", json_string(zlibVersion()));
    json_object_set_new(versions, "glibc", json_string(gnu_get_libc_version()));
    return versions;
}
