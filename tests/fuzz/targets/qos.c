/* A file of QoS profiles, each of which is loaded and described. */
#include "qos/describe.h"
#include "qos/profile.h"
#include "tests/fuzz/given.h"

enum { MOST_LOADED = 8 };

static void load(const char *path, const char *name)
{
    struct notes warnings = {0};
    struct error error = {0};
    ddsweep_Qos qos = qos_unset();
    if (judged(qos_profile_load(path, name, &qos, &warnings, &error), &error))
        json_decref(qos_to_json(&qos));
    notes_free(&warnings);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    struct given_file file = given_file(data, size);
    struct notes names = {0};
    struct error error = {0};
    if (judged(qos_profile_list(file.path, &names, &error), &error))
        load(file.path, NULL);
    for (size_t i = 0; i < names.count && i < MOST_LOADED; i++)
        load(file.path, names.lines[i]);
    notes_free(&names);
    close(file.descriptor);
    return 0;
}
