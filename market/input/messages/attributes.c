#include "market/input/messages/attributes.h"

#include "market/input/values/scan.h"
#include "market/input/values/values.h"

char *attribute_require(const xmlNode *node, const char *name, struct error *error)
{
    char *text = xml_exact_attribute(node, name);
    if (!text)
        refuse(error, "<%s> has no %s\n  add %s=\"...\"", xml_name(node), name, name);
    return text;
}

static char *fetch(const xmlNode *node, const char *name, bool required, struct error *error)
{
    return required ? attribute_require(node, name, error) : xml_exact_attribute(node, name);
}

bool attribute_number(const xmlNode *node, const char *name, bool required, unsigned max, int *value,
                      struct error *error)
{
    char *text = fetch(node, name, required, error);
    wide_int number = *value;
    bool valid = text ? scan_integer(name, text, 0, max, &number, error) : !required;
    *value = (int)number;
    xmlFree(text);
    return valid;
}

bool attribute_symbol(const xmlNode *node, const char *name, bool required, const struct symbols *symbols, int *code,
                      struct error *error)
{
    char *text = fetch(node, name, required, error);
    bool valid = text ? symbol_parse(symbols, name, text_trim(text), code, error) : !required;
    xmlFree(text);
    return valid;
}

bool attribute_field_id(const xmlNode *node, int16_t *id, struct error *error)
{
    char *text = attribute_require(node, "fieldId", error);
    bool valid = text && scan_field_id("fieldId", text, id, error);
    xmlFree(text);
    return valid;
}

static bool read_qos(const xmlNode *node, struct field *field, struct error *error)
{
    int timeliness = 0, rate = 0, time_info = 0, rate_info = 0, unused = 0;
    bool valid = attribute_symbol(node, "qosTimeliness", false, &qos_timeliness, &timeliness, error) &&
                 attribute_symbol(node, "qosRate", false, &qos_rates, &rate, error) &&
                 attribute_number(node, "qosTimeInfo", false, UINT16_MAX, &time_info, error) &&
                 attribute_number(node, "qosRateInfo", false, UINT16_MAX, &rate_info, error) &&
                 attribute_number(node, "qosDynamic", false, INT32_MAX, &unused, error);
    field->qos.timeliness = (uint8_t)timeliness;
    field->qos.rate = (uint8_t)rate;
    field->qos.time_info = (uint16_t)time_info;
    field->qos.rate_info = (uint16_t)rate_info;
    return valid;
}

static bool read_state(const xmlNode *node, struct field *field, struct error *error)
{
    int stream = 0, data = 0, code = 0;
    char *text = xml_exact_attribute(node, "text");
    bool valid = attribute_symbol(node, "streamState", false, &stream_states, &stream, error) &&
                 attribute_symbol(node, "dataState", false, &data_states, &data, error) &&
                 attribute_symbol(node, "code", false, &state_codes, &code, error) &&
                 value_copy_text(&field->state.text, "text", text ? text : "", MAX_TEXT_BYTES, error);
    xmlFree(text);
    field->state.stream = (uint8_t)stream;
    field->state.data = (uint8_t)data;
    field->state.code = (uint8_t)code;
    return valid;
}

/* A QOS or a STATE has an attribute for each part, in place of `data`. */
static bool read_parts(const xmlNode *node, struct field *field, struct error *error)
{
    return field->type == FIELD_QOS ? read_qos(node, field, error) : read_state(node, field, error);
}

static bool read_value(const xmlNode *node, struct field *field, struct error *error)
{
    bool needs_data = field->type != FIELD_QOS && field->type != FIELD_STATE;
    char *data = fetch(node, "data", needs_data, error);
    if (!data)
        return !needs_data && read_parts(node, field, error);
    bool valid = value_parse(field, data, error);
    xmlFree(data);
    return valid;
}

bool attributes_to_field(const xmlNode *node, const struct dictionary *dictionary, struct field *field,
                         struct error *error)
{
    int code = 0;
    if (!attribute_field_id(node, &field->id, error))
        return false;
    if (field_is_stamp(field->id))
        return refuse(error, "field %d is reserved for latency stamps\n  use an id other than %d to %d", field->id,
                      STAMP_UPDATE, STAMP_GENERIC);
    if (attribute_symbol(node, "dataType", true, &data_types, &code, error)) {
        field->type = (uint8_t)field_type_of_code(code);
        if (!dictionary_check(dictionary, field->id, field->type, error))
            return false;
        if (read_value(node, field, error))
            return true;
    }
    error_prefix(error, "field %d", field->id);
    return false;
}
