#include "control/announcement.h"

#include <inttypes.h>
#include <stdlib.h>
#include <sys/param.h>

enum { MAX_WORDS_BYTES = 1024 };

void announcement_put(dds_qos_t *writer_qos, struct middleware_request request, uint64_t deadline_ns,
                      const struct type_claim *type)
{
    char words[MAX_WORDS_BYTES];
    TEXT_FORMAT(words, "presets supplements middlewares preset=%s middleware=%s receive=%s",
                preset_names[request.preset], middleware_names[request.id], receive_names[request.receive]);
    TEXT_APPEND(words, " workloads deadline_ns=%" PRIu64 "%s", deadline_ns, request.has_loads ? " loads" : "");
    type_claim_append(words, sizeof words, type);
    dds_qset_userdata(writer_qos, words, strlen(words));
}

/* The place in `names` of the value that the words give to `key`; 0 if they give it none of those. */
static unsigned choice_of(const char *words, const char *key, const char *const *names)
{
    for (unsigned i = 0; names[i]; i++) {
        struct label word;
        TEXT_FORMAT(word.text, " %s=%s ", key, names[i]);
        if (strstr(words, word.text))
            return i;
    }
    return 0;
}

static uint64_t deadline_of(const char *words)
{
    const char *key = " deadline_ns=", *word = strstr(words, key);
    uint64_t deadline_ns = word ? strtoull(word + strlen(key), NULL, 10) : 0;
    return MIN(deadline_ns, INT64_MAX);
}

struct announcement announcement_of(dds_entity_t reader, dds_instance_handle_t writer)
{
    dds_builtintopic_endpoint_t *endpoint = dds_get_matched_publication_data(reader, writer);
    void *data = NULL;
    size_t length = 0;
    char words[MAX_WORDS_BYTES] = "";
    if (endpoint && dds_qget_userdata(endpoint->qos, &data, &length) && data)
        TEXT_FORMAT(words, " %.*s ", (int)MIN(length, sizeof words), (const char *)data);
    dds_free(data);
    if (endpoint)
        dds_builtintopic_free_endpoint(endpoint);
    return (struct announcement){.knows_presets = strstr(words, " presets ") != NULL,
                                 .knows_supplements = strstr(words, " supplements ") != NULL,
                                 .knows_middlewares = strstr(words, " middlewares ") != NULL,
                                 .knows_workloads = strstr(words, " workloads ") != NULL,
                                 .deadline_ns = deadline_of(words),
                                 .type = type_claim_read(words),
                                 .request = {.id = (enum middleware_id)choice_of(words, "middleware", middleware_names),
                                             .preset = (enum preset)choice_of(words, "preset", preset_names),
                                             .receive = (enum receive_mode)choice_of(words, "receive", receive_names),
                                             .has_loads = strstr(words, " loads ") != NULL}};
}

static bool check_middleware(struct announcement announced, const char *who, const struct middleware *middleware,
                             struct error *error)
{
    if (announced.knows_middlewares)
        return true;
    if (middleware->subscribers_id != MIDDLEWARE_CYCLONE)
        return fail(error,
                    "%s speaks only protocol 2, which has no choice of middleware, so it cannot be told to use %s\n"
                    "  run this version of ddsweep there",
                    who, middleware_titles[middleware->subscribers_id]);
    return middleware->receive == RECEIVE_LISTENER ||
           fail(error,
                "%s speaks only protocol 2, which has no receive modes, so it cannot follow --receive %s\n"
                "  run this version of ddsweep there, or leave --receive out",
                who, receive_names[middleware->receive]);
}

bool announcement_check(struct announcement announced, const char *who, const struct middleware *middleware,
                        const struct transport *transport, struct notes *warnings, struct error *error)
{
    if (!check_middleware(announced, who, middleware, error))
        return false;
    if (announced.knows_presets || middleware->preset != PRESET_STOCK || !(transport->traits & IS_MIDDLEWARE))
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
