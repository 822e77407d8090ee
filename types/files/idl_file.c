#include "types/files/idl_file.h"

#include "types/files/dialect.h"

#include <stdio.h>
#include <stdlib.h>

/* One that is missing is an error only if the preprocessor reaches it. */
static bool include(struct bundle *bundle, struct bundle_place place, const char *operand, struct error *error)
{
    char name[1024], path[PATH_MAX];
    if (sscanf(operand, " %*1[\"<]%1023[^\">]", name) != 1) {
        bundle_add_line(bundle, place, "#error write a file's name after include, in quotes");
        return true;
    }
    for (char *at = name; *at; at++)
        if (*at == '\\')
            *at = '/';
    if (search_include(&bundle->search, bundle->files[place.file].path, name, path))
        return bundle_add_file(bundle, path, error);
    bundle_add_line(bundle, place, "#error cannot find \"%s\"; name the folder that holds it with --include", name);
    return true;
}

/* idlc refuses a pragma that it does not know, and a #line would spoil the places. */
static bool add_directive(struct bundle *bundle, struct bundle_place place, const char *line, struct error *error)
{
    char directive[16] = "", pragma[32] = "";
    int end = 0;
    sscanf(line, " # %15[a-z]%n %31[A-Za-z_]", directive, &end, pragma);
    if (text_is(directive, "include"))
        return include(bundle, place, line + end, error);
    bool is_pragma = text_is(directive, "pragma"), is_keylist = is_pragma && text_is(pragma, "keylist");
    if (is_pragma && text_is(pragma, "DCPS_DATA_KEY"))
        notes_add(bundle->warnings, "mark keys with @key in %s, because #pragma DCPS_DATA_KEY is not applied",
                  bundle->files[place.file].path);
    bundle->has_keylists |= is_keylist;
    if (is_keylist || !(is_pragma || text_is(directive, "line") || end == 0))
        bundle_add_line(bundle, place, "%s", line);
    return true;
}

static bool is_of_ros(const struct bundle *bundle, uint32_t file)
{
    return strstr(bundle->files[file].identity, "/msg/") != NULL;
}

/* ROS 2's generators find package::msg::Name by its name, so a file of theirs may lack the #include. */
static bool add_messages_named(struct bundle *bundle, uint32_t file, const char *text, struct error *error)
{
    for (const char *at = strstr(text, "::msg::"); at; at = strstr(at + 1, "::msg::")) {
        char package[256], name[256], path[PATH_MAX];
        const char *start = at, *after = at + strlen("::msg::");
        while (start > text && strchr(IDENTIFIER_CHARACTERS, start[-1]))
            start--;
        TEXT_FORMAT(package, "%.*s", (int)(at - start), start);
        TEXT_FORMAT(name, "%.*s", (int)strspn(after, IDENTIFIER_CHARACTERS), after);
        if (search_message(&bundle->search, bundle->files[file].path, package, name, path) &&
            !bundle_add_file(bundle, path, error))
            return false;
    }
    return true;
}

/* Each generated file of a ROS 2 package defines the arrays that it uses, as in `typedef double double__9[9];`. */
static bool repeats_array_typedef(struct bundle *bundle, struct bundle_place place, const char *line)
{
    char name[256], key[600];
    if (sscanf(line, " typedef %*s %255[A-Za-z0-9_]", name) != 1 || !strstr(name, "__") ||
        !is_of_ros(bundle, place.file))
        return false;
    if (!bundle->array_typedefs)
        bundle->array_typedefs = json_object();
    TEXT_FORMAT(key, "%s/%s", package_of(bundle->files[place.file].path).name, name);
    bool known = json_object_get(bundle->array_typedefs, key) != NULL;
    json_object_set_new_nocheck(bundle->array_typedefs, key, json_true());
    return known;
}

bool idl_file_add(struct bundle *bundle, uint32_t file, const char *text, struct error *error)
{
    char *plain = dialect_to_plain(text), *rest = plain;
    bool valid = !is_of_ros(bundle, file) || add_messages_named(bundle, file, plain, error);
    for (struct bundle_place place = {file, 1}; valid && rest; place.line++) {
        const char *line = next_line(&rest);
        char first = line[strspn(line, " \t")];
        if (first == '#')
            valid = add_directive(bundle, place, line, error);
        else if (first && !repeats_array_typedef(bundle, place, line))
            bundle_add_line(bundle, place, "%s", line);
    }
    free(plain);
    return valid;
}
