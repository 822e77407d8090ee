#include "cli/config/workload/load_options.h"

#include "cli/config/qos_options.h"
#include "cli/options/lookup.h"
#include "results/model/field.h"

enum { LONGEST_LOAD = 300, FASTEST_LOAD = 1000000000 };

/* What a load's profile has and ddsweep cannot apply is listed with the measured topic's, under the load's number. */
static void list_omissions(struct run_config *config, struct common_config *common, const struct qos_reading *reading)
{
    json_t *omissions = qos_omissions_to_json(reading), *omission;
    size_t i;
    if (!common->middleware.qos_not_applied)
        common->middleware.qos_not_applied = config->middleware.qos_not_applied = json_array();
    json_array_foreach(omissions, i, omission) {
        put(omission, FIELD_SETTING,
            json_sprintf("load %zu: %s", config->load_count, get_text(omission, FIELD_SETTING)));
        json_array_append(common->middleware.qos_not_applied, omission);
    }
    json_decref(omissions);
    for (i = 0; i < reading->warnings.count; i++)
        notes_add(&common->warnings, "%s", reading->warnings.lines[i]);
}

static bool read_qos(struct run_config *config, struct common_config *common, const struct arguments *arguments,
                     const char *name, struct error *error)
{
    struct load_config *load = &config->loads[config->load_count - 1];
    const struct value *files = &arguments->values[OPTION_QOS_FILE];
    load->has_own_qos = true;
    load->qos = qos_unset();
    load->reliable = names_match(name, reliability_names[RELIABLE]);
    if (load->reliable || names_match(name, reliability_names[BEST_EFFORT]))
        return true;
    if (!name[0] || !(config->transport->traits & TAKES_QOS))
        return refuse(error, "after the colon, give reliable or best-effort%s",
                      config->transport->traits & TAKES_QOS ? ", or a QoS profile"
                                                            : "; only a DDS takes a QoS profile");
    struct qos_documents documents;
    struct qos_reading reading = {0};
    bool read = qos_documents_open(&documents, files->texts, files->count, error) &&
                qos_profile_read(&documents, (struct qos_choice){.profile = name}, &reading, error);
    if (read) {
        load->qos = qos_with_dds_defaults(&reading.qos);
        load->reliable = load->qos.reader.reliability == QOS_RELIABLE;
        list_omissions(config, common, &reading);
    }
    qos_reading_free(&reading);
    qos_documents_close(&documents);
    return read;
}

static bool check_link(const struct run_config *config, struct error *error)
{
    if (config->loads[config->load_count - 1].reliable && !(config->transport->traits & CAN_BE_RELIABLE))
        return refuse(error, "%s cannot be reliable\n  make the load best-effort, or give --transport tcp or shmem",
                      config->transport->description);
    struct link_spec spec = run_config_spec(config, run_config_has(config, BEST_EFFORT) ? BEST_EFFORT : RELIABLE);
    struct link_config own = run_config_load_link(config, &spec.config, config->load_count - 1);
    spec = load_spec(&spec, NULL, (uint32_t)config->load_count, &own);
    return qos_options_check_link(config, &spec.config, error) &&
           (!config->transport->check || config->transport->check(&spec, error));
}

/* SIZE@RATE or SIZE@RATE:QOS. The name of a profile may have colons too. */
static bool read_load(struct run_config *config, struct common_config *common, const struct arguments *arguments,
                      char *text, struct error *error)
{
    struct load_config *load = &config->loads[config->load_count++];
    char *at = strchr(text, '@'), *colon = at ? strchr(at, ':') : NULL;
    uint64_t size;
    if (!at)
        return refuse(error, "give a size and a rate, as in 2M@30");
    *at = '\0';
    if (colon)
        *colon = '\0';
    if (!number_parse_within(text_trim(text), UNIT_BYTES, SAMPLE_MIN_SIZE, config->transport->max_size, &size, error) ||
        !number_parse_within(text_trim(at + 1), UNIT_RATE, 1, FASTEST_LOAD, &load->rate, error))
        return false;
    load->size = (uint32_t)size;
    return (!colon || read_qos(config, common, arguments, text_trim(colon + 1), error)) && check_link(config, error);
}

bool load_options_read(struct run_config *config, struct common_config *common, const struct arguments *arguments,
                       struct error *error)
{
    static const struct option_rule rules[] = {{OPTION_LOAD, OPTION_EXPLAIN},
                                               {OPTION_LOAD, OPTION_ROTATE_ECHOER},
                                               {OPTION_LOAD, OPTION_SAMPLES},
                                               {OPTION_LOAD, OPTION_FIND_MAX},
                                               {OPTION_LOAD, OPTION_APP_TYPE}};
    const char *text = text_of(arguments, OPTION_LOAD);
    if (!arguments_check_rules(arguments, rules, COUNT_OF(rules), error))
        return false;
    if (text && number_of(arguments, OPTION_PERSIST) != ddsweep_NOT_PERSISTED)
        return refuse(error, "--load does not go with --persist; give one of them");
    for (; text; text = strchr(text, ',') ? strchr(text, ',') + 1 : NULL) {
        char item[LONGEST_LOAD + 1];
        int length = (int)strcspn(text, ",");
        if (config->load_count == MAX_LOADS || length > LONGEST_LOAD)
            return refuse(error, "--load: give at most %d loads, each of at most %d characters", MAX_LOADS,
                          LONGEST_LOAD);
        TEXT_FORMAT(item, "%.*s", length, text);
        if (!read_load(config, common, arguments, item, error)) {
            error_prefix(error, "--load '%.*s'", length, text);
            return false;
        }
    }
    config->middleware.has_loads = config->load_count > 0;
    return true;
}
