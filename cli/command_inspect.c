/* `ddsweep inspect`: what an input file was understood to hold. */
#include "cli/commands.h"
#include "qos/describe.h"
#include "qos/profile.h"
#include "results/result.h"

static json_t *describe_profile(const char *path, const char *name, struct notes *warnings, struct error *error)
{
    ddsweep_Qos qos = qos_unset();
    if (!qos_profile_load(path, name, &qos, warnings, error))
        return NULL;
    json_t *profile = qos_to_json(&qos);
    put_text(profile, "name", name);
    return profile;
}

int command_inspect(struct arguments *arguments, struct error *error)
{
    const char *path = arguments->operand;
    struct notes names = {0}, warnings = {0};
    if (!path)
        refuse(error, "name the file: ddsweep inspect FILE");
    else if (is_given(arguments, OPTION_QOS_PROFILE))
        notes_add(&names, "%s", text_of(arguments, OPTION_QOS_PROFILE));
    else
        qos_profile_list(path, &names, error);
    json_t *document = json_pack("{ss s[] s[]}", "kind", "qos", "profiles", "warnings");
    for (size_t i = 0; i < names.count && !error_is_set(error); i++)
        json_array_append_new(get(document, "profiles"), describe_profile(path, names.lines[i], &warnings, error));
    for (size_t i = 0; i < warnings.count; i++)
        json_array_append_new(get(document, "warnings"), json_text(warnings.lines[i]));
    if (!error_is_set(error)) {
        json_dumpf(document, stdout, JSON_INDENT(2));
        putchar('\n');
    }
    json_decref(document);
    notes_free(&warnings);
    notes_free(&names);
    return error->exit_code;
}
