/* Preloaded, it appends $ADDED_SETTINGS to the configuration of each domain that carries samples. That is how a test
 * makes Cyclone take another path than ddsweep asked for. */
#include <dlfcn.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

enum { FIRST_CONTROL_DOMAIN = 100000 };

int32_t dds_create_domain(uint32_t id, const char *configuration)
{
    int32_t (*next)(uint32_t, const char *);
    *(void **)&next = dlsym(RTLD_NEXT, "dds_create_domain");
    char *longer;
    if (asprintf(&longer, "%s,%s", configuration, id < FIRST_CONTROL_DOMAIN ? getenv("ADDED_SETTINGS") : "") < 0)
        abort();
    int32_t domain = next(id, longer);
    free(longer);
    return domain;
}
