#include "cli/config/qos_options.h"

#include "cli/config/defaults.h"
#include "cli/options/lookup.h"
#include "qos/fastdds.h"
#include "results/model/result.h"

#include <inttypes.h>

struct qos_choice qos_options_choice(const struct arguments *arguments)
{
    return (struct qos_choice){text_of(arguments, OPTION_QOS_PROFILE), text_of(arguments, OPTION_QOS_TOPIC)};
}

json_t *qos_omissions_to_json(const struct qos_reading *reading)
{
    json_t *list = json_array();
    for (size_t i = 0; i < reading->omission_count; i++) {
        const struct qos_omission *omission = &reading->omissions[i];
        json_t *entry = json_pack("{so so}", FIELD_SETTING->key, json_text(omission->setting), FIELD_WHY->key,
                                  json_text(omission->why));
        if (omission->where[0])
            put_text(entry, FIELD_WHERE, omission->where);
        json_array_append_new(list, entry);
    }
    return list;
}

/* Reliability is kept as the option, so that every later step finds it in one place. */
static void state_reliability(struct arguments *arguments, enum reliability reliability, enum option_id source)
{
    if (is_given(arguments, OPTION_RELIABILITY))
        return;
    arguments_imply(arguments, OPTION_RELIABILITY, source);
    arguments_set_number(arguments, OPTION_RELIABILITY, reliability);
    arguments_set_text(arguments, OPTION_RELIABILITY, reliability_names[reliability]);
}

static void adopt_profile(struct common_config *common, struct arguments *arguments, const struct qos_reading *reading,
                          enum option_id source)
{
    common->qos = qos_with_dds_defaults(&reading->qos);
    common->middleware.qos_not_applied = qos_omissions_to_json(reading);
    for (size_t i = 0; i < reading->warnings.count; i++)
        notes_add(&common->warnings, "%s", reading->warnings.lines[i]);
    if (is_given(arguments, OPTION_RELIABILITY)) {
        common->qos.writer.reliability = common->qos.reader.reliability = QOS_UNSET;
        return;
    }
    /* The reader decides: a reliable writer serves a best-effort reader without resending. */
    state_reliability(arguments, common->qos.reader.reliability == QOS_RELIABLE ? RELIABLE : BEST_EFFORT, source);
}

/* An application on Fast DDS gets its QoS from the same file as its settings. The module lists what it cannot apply. */
static bool read_fastdds_policies(struct common_config *common, struct arguments *arguments, struct error *error)
{
    const char *path = common->middleware.config_paths[MIDDLEWARE_FASTDDS];
    if (!path || common->middleware.id != MIDDLEWARE_FASTDDS || common_options_follows_another_end(arguments))
        return true;
    struct qos_documents documents;
    struct qos_reading reading = {0};
    const struct qos unset = qos_unset();
    bool read = qos_documents_open(&documents, &path, 1, error) && fastdds_read_stated(&documents, &reading.qos, error);
    if (read && memcmp(&reading.qos, &unset, sizeof unset) != 0) {
        if (reading.qos.writer.durability == QOS_UNSET) /* Fast DDS's default, where the standard says volatile */
            reading.qos.writer.durability = QOS_TRANSIENT_LOCAL;
        adopt_profile(common, arguments, &reading, OPTION_FASTDDS_CONFIG);
    }
    qos_documents_close(&documents);
    return read;
}

static bool read_profile(struct common_config *common, struct arguments *arguments, struct error *error)
{
    const struct value *files = &arguments->values[OPTION_QOS_FILE];
    if (files->count == 0 && is_given(arguments, OPTION_QOS_TOPIC))
        return refuse(error, "--qos-topic has no effect without --qos-file");
    if (files->count == 0 && !is_given(arguments, OPTION_QOS_PROFILE))
        return read_fastdds_policies(common, arguments, error);
    struct qos_documents documents;
    struct qos_reading reading = {0};
    bool read = qos_documents_open(&documents, files->texts, files->count, error) &&
                qos_profile_read(&documents, qos_options_choice(arguments), &reading, error);
    if (read)
        adopt_profile(common, arguments, &reading, files->count ? OPTION_QOS_FILE : OPTION_QOS_PROFILE);
    qos_reading_free(&reading);
    qos_documents_close(&documents);
    return read;
}

static bool override_policies(struct policies *policies, const struct arguments *arguments, struct error *error)
{
    const char *history = text_of(arguments, OPTION_HISTORY);
    uint64_t depth;
    if (history && (names_match(history, "all") || names_match(history, "keep-all"))) {
        policies->history = QOS_KEEP_ALL;
    } else if (history) {
        if (!number_parse(history, UNIT_COUNT, &depth) || depth < 1 || depth > INT32_MAX)
            return refuse(error, "--history: '%s' is neither `all` nor a depth from 1 to %d", history, INT32_MAX);
        policies->history = QOS_KEEP_LAST;
        policies->depth = (int64_t)depth;
    }
    if (is_given(arguments, OPTION_MAX_SAMPLES))
        policies->max_samples = policies->max_samples_per_instance = (int64_t)number_of(arguments, OPTION_MAX_SAMPLES);
    return true;
}

bool qos_options_read(struct common_config *common, struct arguments *arguments, struct error *error)
{
    common->qos = qos_unset();
    if (arguments->values[OPTION_CONN_TYPE].present && text_is(text_of(arguments, OPTION_CONN_TYPE), "reliableMCast"))
        state_reliability(arguments, RELIABLE, OPTION_CONN_TYPE);
    bool reliable = (arguments->test & (THROUGHPUT | MARKETS)) && (common->transport->traits & CAN_BE_RELIABLE);
    if (!is_given(arguments, OPTION_RELIABILITY)) {
        arguments_set_number(arguments, OPTION_RELIABILITY, reliable);
        arguments_set_text(arguments, OPTION_RELIABILITY, reliability_names[reliable]);
    }
    return read_profile(common, arguments, error) && override_policies(&common->qos.writer, arguments, error) &&
           override_policies(&common->qos.reader, arguments, error);
}

/* Cyclone's reader rejects the samples of any further instance, and a reliable writer then waits for ever. */
static bool check_instances(const struct link_config *link, struct error *error)
{
    for (enum qos_side side = QOS_WRITER; side <= QOS_READER; side++) {
        int64_t most = side == QOS_WRITER ? link->qos.writer.max_instances : link->qos.reader.max_instances;
        if (link->instances > most)
            return refuse(error,
                          "%u instances are more than the %s's max_instances, %" PRId64
                          "\n  lower --instances, or raise that limit",
                          link->instances, side == QOS_WRITER ? "writer" : "reader", most);
    }
    return true;
}

bool qos_options_check_link(const struct run_config *config, const struct link_config *link, struct error *error)
{
    if (!qos_check(&link->qos, error) || !check_instances(link, error))
        return false;
    if (config->middleware.id != MIDDLEWARE_CYCLONE) /* a module's own check has its limits */
        return true;
    if ((config->transport->traits & SHARES_MEMORY) && !qos_check_shared_memory(&link->qos, error))
        return false;
    return !link->zero_copy || link->qos.writer.durability == QOS_VOLATILE ||
           refuse(error,
                  "--zero-copy would copy: Cyclone DDS serializes every sample of a writer that is not volatile\n"
                  "  make the writer's durability volatile, or leave --zero-copy out");
}

bool qos_options_check(const struct run_config *config, const struct arguments *arguments, struct error *error)
{
    for (enum reliability reliability = BEST_EFFORT; reliability <= RELIABLE; reliability++) {
        struct link_config link = run_config_link(config, reliability);
        if (!run_config_has(config, reliability) || qos_options_check_link(config, &link, error))
            continue;
        const struct value *files = &arguments->values[OPTION_QOS_FILE];
        char source[512] = "";
        for (size_t i = 0; i < files->count; i++)
            TEXT_APPEND(source, "%s%s", i ? ", " : "", files->texts[i]);
        if (is_given(arguments, OPTION_QOS_PROFILE))
            TEXT_APPEND(source, "%s%s", source[0] ? ": " : "", text_of(arguments, OPTION_QOS_PROFILE));
        if (!source[0] && config->middleware.qos_not_applied) /* the policies are from the settings file */
            TEXT_COPY(source, text_of(arguments, OPTION_FASTDDS_CONFIG));
        if (source[0])
            error_prefix(error, "%s", source);
        return false;
    }
    return true;
}
