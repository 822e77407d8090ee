/* A file of QoS profiles, each of which is loaded and described. */
#include "qos/describe.h"
#include "qos/profile.h"
#include "tests/fuzz/given.h"

enum { MOST_LOADED = 8 };

static void load(const struct qos_documents *documents, struct qos_choice choice)
{
    struct qos_reading reading = {0};
    struct error error = {0};
    if (judged(qos_profile_read(documents, choice, &reading, &error), &error)) {
        struct qos effective = qos_with_dds_defaults(&reading.qos);
        char summary[512];
        qos_describe(&effective, summary, sizeof summary);
        json_decref(qos_to_json(&reading.qos));
    }
    qos_reading_free(&reading);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    struct given_file file = given_file(data, size);
    struct qos_documents documents;
    struct notes names = {0};
    struct error error = {0};
    if (judged(qos_documents_open(&documents, (const char *[]){file.path}, 1, &error) &&
                   qos_profile_list(&documents, &names, &error),
               &error)) {
        load(&documents, (struct qos_choice){NULL});
        load(&documents, (struct qos_choice){"ros2::default"});
    }
    for (size_t i = 0; i < names.count && i < MOST_LOADED; i++)
        load(&documents, (struct qos_choice){names.lines[i], i % 2 ? "Camera" : NULL});
    notes_free(&names);
    qos_documents_close(&documents);
    close(file.descriptor);
    return 0;
}
