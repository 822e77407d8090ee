#include "cli/output/inspect_qos.h"

#include "cli/config/qos_options.h"
#include "qos/describe.h"
#include "results/model/result.h"

static json_t *describe_reading(const struct qos_reading *reading)
{
    json_t *profile = qos_to_json(&reading->qos);
    struct qos effective = qos_with_dds_defaults(&reading->qos);
    struct error refusal = {0};
    char summary[512];
    qos_describe(&effective, summary, sizeof summary);
    json_put_text(profile, "name", reading->name);
    json_put_text(profile, "summary", summary);
    if (!qos_check(&effective, &refusal))
        json_put_text(profile, "refused", refusal.text);
    json_object_set_new(profile, "not_applied", qos_omissions_to_json(reading));
    return profile;
}

/* Returns false if the profile cannot be read. If it only lacks a base or a variable, that goes to `lack` and not to
 * `error`, since it is no fault of the file's other profiles. */
static bool add_profile(json_t *profiles, const struct qos_documents *documents, struct qos_choice choice,
                        struct notes *warnings, struct error *lack, struct error *error)
{
    struct qos_reading reading = {0};
    struct error own = {0};
    bool read = qos_profile_read(documents, choice, &reading, &own);
    if (read) {
        json_array_append_new(profiles, describe_reading(&reading));
        for (size_t i = 0; i < reading.warnings.count; i++)
            notes_add(warnings, "%s", reading.warnings.lines[i]);
    } else {
        json_array_append_new(profiles,
                              json_pack("{so so}", "name", json_text(choice.profile ? choice.profile : reading.name),
                                        "error", json_text(own.text)));
        error_set(reading.lacks_input ? lack : error, own.exit_code, "%s", own.text);
    }
    qos_reading_free(&reading);
    return read;
}

static json_t *describe_all(const struct qos_documents *documents, struct qos_choice choice, struct error *error)
{
    struct notes names = {0}, warnings = {0};
    struct error lack = {0};
    json_t *document = json_pack("{ss s[] s[]}", "kind", "qos", "profiles", "warnings");
    if (!choice.profile)
        qos_profile_list(documents, &names, error);
    bool any_read = false;
    if (names.count == 0 && !error_is_set(error))
        any_read = add_profile(json_object_get(document, "profiles"), documents, choice, &warnings, &lack, error);
    for (size_t i = 0; i < names.count && !error_is_set(error); i++) {
        choice.profile = names.lines[i];
        any_read |= add_profile(json_object_get(document, "profiles"), documents, choice, &warnings, &lack, error);
    }
    if (!any_read && error_is_set(&lack))
        error_set(error, lack.exit_code, "%s", lack.text);
    for (size_t i = 0; i < warnings.count; i++)
        json_array_append_new(json_object_get(document, "warnings"), json_text(warnings.lines[i]));
    notes_free(&warnings);
    notes_free(&names);
    return document;
}

json_t *inspect_qos(const struct arguments *arguments, struct error *error)
{
    const struct value *files = &arguments->values[OPTION_QOS_FILE];
    const char *paths[1 + MAX_VALUES] = {arguments->operands[0]};
    size_t count = arguments->operand_count;
    for (size_t i = 0; i < files->count; i++)
        paths[count++] = files->texts[i];
    struct qos_documents documents;
    json_t *document = NULL;
    if (qos_documents_open(&documents, paths, count, error))
        document = describe_all(&documents, qos_options_choice(arguments), error);
    qos_documents_close(&documents);
    return document;
}
