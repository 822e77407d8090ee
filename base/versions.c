#include "base/versions.h"

#include "base/text.h"

#include <dlfcn.h>
#include <gnu/libc-version.h>
#include <libwebsockets.h>
#include <libxml/parser.h>
#include <limits.h>
#include <lmdb.h>
#include <lz4.h>
#include <openssl/crypto.h>
#include <stdlib.h>
#include <zlib.h>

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

static json_t *of_libwebsockets(void)
{
    const char *version = lws_get_library_version(); /* the name of its build follows */
    return json_stringn(version, strspn(version, "0123456789."));
}

static json_t *of_lmdb(void)
{
    int major, minor, patch;
    mdb_version(&major, &minor, &patch);
    return json_sprintf("%d.%d.%d", major, minor, patch);
}

json_t *versions_describe(void)
{
    json_t *versions = json_object();
    json_object_set_new(versions, "ddsweep", json_string(DDSWEEP_VERSION));
    json_object_set_new(versions, "cyclonedds", version_of_cyclone());
    json_object_set_new(versions, "iceoryx", of_file_with("iox_runtime_init", ICEORYX_VERSION));
    json_object_set_new(versions, "libxml2", of_libxml2());
    json_object_set_new(versions, "jansson", json_string(jansson_version_str()));
    json_object_set_new(versions, "openssl", json_string(OpenSSL_version(OPENSSL_VERSION_STRING)));
    json_object_set_new(versions, "libwebsockets", of_libwebsockets());
    json_object_set_new(versions, "zlib", json_string(zlibVersion()));
    json_object_set_new(versions, "lz4", json_string(LZ4_versionString()));
    json_object_set_new(versions, "lmdb", of_lmdb());
    json_object_set_new(versions, "glibc", json_string(gnu_get_libc_version()));
    return versions;
}
