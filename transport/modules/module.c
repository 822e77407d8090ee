#include "transport/modules/module.h"

#include "base/os/process.h"

#include <dlfcn.h>
#include <libgen.h>
#include <limits.h>
#include <stdlib.h>
#include <unistd.h>

static const struct module *loaded[MIDDLEWARE_COUNT];

bool module_find_file(const char *name, char path[PATH_MAX])
{
    char program[PATH_MAX] = "", installed[PATH_MAX];
    const char *beside = readlink(PROCESS_SELF, program, sizeof program - 1) > 0 ? dirname(program) : "/nonexistent";
    TEXT_FORMAT(installed, "%s/%s", beside, MODULE_FOLDER_FROM_PROGRAM);
    const char *folders[] = {getenv("DDSWEEP_MODULE_PATH"), beside, installed};
    for (size_t i = 0; i < COUNT_OF(folders); i++) {
        if (!folders[i] || !folders[i][0])
            continue;
        text_format(path, PATH_MAX, "%s/%s", folders[i], name);
        if (access(path, F_OK) == 0)
            return true;
    }
    return false;
}

static bool find_file(enum middleware_id id, char path[PATH_MAX])
{
    struct label name;
    TEXT_FORMAT(name.text, "ddsweep-%s.so", middleware_names[id]);
    return module_find_file(name.text, path);
}

static enum part part_of(enum middleware_id id)
{
    return id == MIDDLEWARE_FASTDDS ? PART_FASTDDS : PART_ZENOH;
}

bool module_is_installed(enum part part)
{
    char path[PATH_MAX];
    for (enum middleware_id id = MIDDLEWARE_FASTDDS; id < MIDDLEWARE_COUNT; id++)
        if (part_of(id) == part)
            return find_file(id, path);
    return false;
}

static bool refuse_missing(enum middleware_id id, struct error *error)
{
    struct label asked;
    TEXT_FORMAT(asked.text, "the middleware %s", middleware_names[id]);
    part_refuse(part_of(id), asked.text, error);
    if (id == MIDDLEWARE_FASTDDS)
        error_hint(error, "beside the package ddsweep, install the package ddsweep-fastdds instead");
    return false;
}

static bool load(enum middleware_id id, struct error *error)
{
    char path[PATH_MAX];
    if (!find_file(id, path))
        return refuse_missing(id, error);
    void *handle = dlopen(path, RTLD_NOW | RTLD_LOCAL);
    if (!handle)
        return refuse(error, "%s cannot be loaded: %s\n  install the library that it names, or build ddsweep again",
                      path, dlerror());
    const struct module *module = dlsym(handle, "ddsweep_module");
    if (!module || !text_is(module->version, DDSWEEP_VERSION) || module->spec_size != sizeof(struct link_spec))
        return refuse(error, "%s belongs to another build of ddsweep\n  build or install the two together", path);
    loaded[id] = module;
    return true;
}

const struct module *module_load(enum middleware_id id, struct error *error)
{
    return loaded[id] || load(id, error) ? loaded[id] : NULL;
}

#ifdef __SANITIZE_ADDRESS__
/* Fast DDS 2.9's ~RTPSReader gives C++'s delete a wrong size, which the C library ignores. And GCC 12's leak checker
 * guesses the bounds of a loaded library's thread-local storage, and crashes when it guesses wrong. AddressSanitizer
 * reads its options before any module is loaded, so the program must turn those two off. */
const char *__asan_default_options(void);
const char *__asan_default_options(void)
{
    return "new_delete_type_mismatch=0:intercept_tls_get_addr=0";
}

/* Zenoh 1.7 leaves a cycle of references, of about 10 kB, in a session that is closed before its publishers and
 * subscribers are dropped. Dropping them first can stall on a peer that has gone. */
const char *__lsan_default_suppressions(void);
const char *__lsan_default_suppressions(void)
{
    return "leak:libzenohc.so\n";
}

const char *__lsan_default_options(void);
const char *__lsan_default_options(void)
{
    return "print_suppressions=0";
}
#endif
