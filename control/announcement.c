#include "control/announcement.h"

#include <sys/param.h>

void announcement_put(dds_qos_t *writer_qos, enum preset preset)
{
    struct label words;
    TEXT_FORMAT(words.text, "presets supplements preset=%s", preset_names[preset]);
    dds_qset_userdata(writer_qos, words.text, strlen(words.text));
}

struct announcement announcement_of(dds_entity_t reader, dds_instance_handle_t writer)
{
    dds_builtintopic_endpoint_t *endpoint = dds_get_matched_publication_data(reader, writer);
    void *data = NULL;
    size_t length = 0;
    char words[256] = "";
    if (endpoint && dds_qget_userdata(endpoint->qos, &data, &length) && data)
        TEXT_FORMAT(words, " %.*s ", (int)MIN(length, sizeof words), (const char *)data);
    dds_free(data);
    if (endpoint)
        dds_builtintopic_free_endpoint(endpoint);
    return (struct announcement){.knows_presets = strstr(words, " presets ") != NULL,
                                 .knows_supplements = strstr(words, " supplements ") != NULL,
                                 .preset = strstr(words, " preset=stock ") ? PRESET_STOCK : PRESET_TUNED};
}

bool announcement_check(struct announcement announced, const char *who, const struct middleware *middleware,
                        const struct transport *transport, struct notes *warnings, struct error *error)
{
    if (announced.knows_presets || middleware->preset != PRESET_STOCK || !(transport->traits & IS_CYCLONE))
        return true;
    if (middleware->preset_is_stated)
        return fail(error,
                    "%s speaks only protocol 2, which has no presets, so it cannot follow --preset stock\n"
                    "  run this version of ddsweep there, or leave --preset out",
                    who);
    notes_add(warnings,
              "%s speaks only protocol 2, which has no presets, so it keeps its own settings and does not report them",
              who);
    return true;
}
