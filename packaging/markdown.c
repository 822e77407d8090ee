/* The tables of docs/options.md and docs/fields.md. scripts/generate-docs writes those pages. */
#include "packaging/parts.h"

#include "results/model/layout.h"

#include <ctype.h>
#include <stdio.h>

/* In a table, a bar ends the cell even inside code. */
static void print_code(const char *text, size_t length)
{
    putchar('`');
    for (size_t i = 0; i < length; i++)
        printf("%s%c", text[i] == '|' ? "\\" : "", text[i]);
    putchar('`');
}

/* Prints a help text or a meaning as a table's cell. An option that it names becomes code. */
static void print_prose(const char *text)
{
    for (const char *c = text; *c;) {
        if (*c == '`') {
            size_t length = strcspn(c + 1, "`");
            print_code(c + 1, length);
            c += 1 + length + (c[1 + length] != '\0');
        } else if (c[0] == '-' && c[1] == '-' && islower((unsigned char)c[2])) {
            size_t length = strspn(c, "-abcdefghijklmnopqrstuvwxyz0123456789");
            print_code(c, length);
            c += length;
        } else {
            printf("%s%c", strchr("|<*\\", *c) ? "\\" : "", *c);
            c++;
        }
    }
}

void markdown_commands(void)
{
    puts("| Command | What it does |\n|---|---|");
    for (const struct command *command = commands; command->name; command++) {
        struct label usage;
        TEXT_FORMAT(usage.text, "%s%s", command->name, command->operand);
        fputs("| ", stdout);
        print_code(usage.text, strlen(usage.text));
        fputs(" | ", stdout);
        print_prose(command->summary);
        puts(" |");
    }
}

static void print_option(const struct option *option)
{
    printf("| `--%s`", option->name);
    if (option->alias)
        printf(", `%s%s`", alias_dashes(option), option->alias);
    fputs(" | ", stdout);
    if (option->value_name)
        print_code(option->value_name, strlen(option->value_name));
    fputs(" | ", stdout);
    print_prose(option->help);
    fputs(" | ", stdout);
    if (option->fallback)
        print_code(option->fallback, strlen(option->fallback));
    printf(" | %s |\n", commands_taking(option).text);
}

void markdown_options(void)
{
    for (const struct option *option = options; option < options + OPTION_COUNT; option++) {
        if (option->heading)
            printf("\n## %s\n\n| Option | Value | Meaning | Default | Commands |\n|---|---|---|---|---|\n",
                   option->heading);
        if (option->help)
            print_option(option);
    }
}

/* Whether the layout has this field, with the same contents, from a layout that it includes. */
static bool is_inherited(const struct layout *layout, const struct result_field *field)
{
    const struct layout *inside = layout_find(layout, field->key).inside;
    for (const struct members *members = layout->members; !members_are_end(members); members++) {
        if (members->fields)
            continue;
        struct layout_entry entry = layout_find(members->inside, field->key);
        if (entry.field == field && (entry.inside == inside || field == FIELD_CONFIG))
            return true;
    }
    return false;
}

/* A layout without a meaning only makes stricter demands of the one that it includes, and shares its section. */
static const struct layout *section_of(const struct layout *layout)
{
    while (layout && !layout->meaning)
        layout = layout->members[0].fields ? NULL : layout->members[0].inside;
    return layout;
}

static void print_link(const struct layout *layout)
{
    printf("[%s](#%s)", layout->name, layout->name);
}

static void print_kind(const struct result_field *field, const struct members *members)
{
    static const char *const names[] = {
        [HOLDS_COUNT] = "integer",
        [HOLDS_AMOUNT] = "number",
        [HOLDS_SIGNED] = "number",
        [HOLDS_FLAG] = "boolean",
        [HOLDS_TEXT] = "string",
        [HOLDS_OBJECT] = "",
        [HOLDS_LIST] = "list of ",
        [HOLDS_MAP] = "map of ",
        [HOLDS_COUNT_LIST] = "list of integer",
        [HOLDS_TEXT_LIST] = "list of string",
        [HOLDS_TEXT_MAP] = "map of string",
        [HOLDS_ANYTHING] = "any",
    };
    fputs(names[field->kind], stdout);
    if (field == FIELD_CONFIG)
        fputs("[options](options.md)", stdout);
    else if (section_of(members->inside))
        print_link(section_of(members->inside));
    else if (field->kind == HOLDS_OBJECT || field->kind == HOLDS_LIST || field->kind == HOLDS_MAP)
        fputs("object", stdout);
    if (members->presence & MEMBER_NULLABLE)
        fputs(" or null", stdout);
}

static void print_fields(const struct layout *layout)
{
    puts("\n| Key | Type | Unit | Meaning |\n|---|---|---|---|");
    for (const struct members *members = layout->members; !members_are_end(members); members++)
        for (const struct result_field *const *field = members->fields; field && *field; field++) {
            if (is_inherited(layout, *field))
                continue;
            printf("| `%s` | ", (*field)->key);
            print_kind(*field, members);
            printf(" | %s | ", (*field)->unit);
            print_prose((*field)->meaning);
            puts(" |");
        }
}

static void print_section(const struct layout *layout)
{
    printf("\n### %s\n\n", layout->name);
    print_prose(layout->meaning);
    putchar('.');
    size_t included = 0;
    for (const struct members *members = layout->members; !members_are_end(members); members++)
        if (!members->fields) {
            fputs(included++ ? " and " : " It also has the keys of ", stdout);
            print_link(section_of(members->inside));
        }
    puts(included ? "." : "");
    print_fields(layout);
}

/* Prints the layout's section, and then those that it leads to. `printed` has the names of those that are done. */
static void print_sections(const struct layout *layout, json_t *printed)
{
    if (!layout || json_object_get(printed, layout->name))
        return;
    json_object_set_new(printed, layout->name, json_true());
    print_section(layout);
    for (const struct members *members = layout->members; !members_are_end(members); members++)
        print_sections(section_of(members->inside), printed);
}

void markdown_fields(void)
{
    json_t *printed = json_object();
    for (const struct layout *const *layout = result_layouts; *layout; layout++) {
        printf("\n## A %s result\n", (*layout)->name);
        print_sections(*layout, printed);
    }
    json_decref(printed);
}
