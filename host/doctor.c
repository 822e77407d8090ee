#include "host/doctor.h"

#include "base/io/input.h"

#include <limits.h>
#include <stdarg.h>

void doctor_note(const struct examined_host *host, const struct finding *finding)
{
    static const char *const statuses[] = {"ok", "warn", "unknown"};
    json_array_append_new(host->findings,
                          json_pack("{ss ss so ss so}", FIELD_CHECK->key, finding->check, FIELD_STATUS->key,
                                    statuses[finding->health], FIELD_FOUND->key, json_text(finding->found),
                                    FIELD_EFFECT->key, finding->effect, FIELD_FIX->key, json_text(finding->fix)));
}

struct label doctor_read(const struct examined_host *host, const char *path_format, ...)
{
    char path[PATH_MAX];
    TEXT_COPY(path, host->root);
    size_t used = strlen(path);
    va_list arguments;
    va_start(arguments, path_format);
    vsnprintf(path + used, sizeof path - used, path_format, arguments);
    va_end(arguments);
    struct label content;
    input_peek(path, content.text, sizeof content.text);
    return content;
}
