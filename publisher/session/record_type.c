#include "publisher/session/record_type.h"

#include "results/model/field.h"
#include "types/user_type.h"

void record_type(json_t *result, const struct run_config *config)
{
    const struct user_type *type = config->type;
    if (!type)
        return;
    json_t *described = json_object(), *keys = json_array();
    put_text(described, FIELD_NAME, type->name);
    put(described, FIELD_GROWS, type->growth.paths[0] ? json_string(type->growth.paths) : json_null());
    put_text(described, FIELD_ENCODING, type->uses_xcdr2 ? "XCDR2" : "XCDR1");
    for (uint32_t i = 0; i < type->descriptor.key_count; i++) {
        const char *path = type->descriptor.keys[i].m_name, *dot = strchr(path, '.');
        json_array_append_new(keys, json_string(dot ? dot + 1 : path)); /* less the sample's own member */
    }
    put(described, FIELD_KEYS, keys);
    put(result, FIELD_TYPE, described);
}

void record_octets(json_t *row, json_t *octets)
{
    put_count(row, FIELD_MESSAGE_BYTES, get_count(row, FIELD_SIZE_BYTES) - SAMPLE_MIN_SIZE);
    put(row, FIELD_OCTETS, octets);
}
