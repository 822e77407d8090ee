#include "cli/plan/plan.h"

#include "base/memory.h"
#include "base/number.h"
#include "cli/config/settings.h"
#include "cli/options/to_argv.h"
#include "cli/plan/plan_option.h"
#include "cli/plan/plan_size.h"

#include <inttypes.h>

/* One <test>, with what it takes from the plan. A later setting of an option replaces an earlier one. */
struct test {
    const xmlNode *node;
    const struct command *command;
    struct xml_text name;
    uint64_t repeat;
    bool anonymous;   /* the plan's only test, and without a name, so the axes alone label its cells */
    json_t *settings; /* by the option's name */
    json_t *excludes; /* each an object from an axis's name to a value */
};

struct arguments *cell_arguments(const struct cell *cell, struct error *error)
{
    struct arguments *arguments = allocate_scratch(sizeof *arguments);
    arguments_parse(arguments, cell->command->id, cell->options.words ? cell->options.words : (char *[]){NULL}, error);
    return arguments;
}

static bool read_repeat(const xmlNode *node, uint64_t *repeat, struct error *error)
{
    struct xml_text text = xml_attribute(node, "repeat");
    if (!text.text[0] || number_parse_within(text.text, UNIT_PLAIN, 1, options[OPTION_REPEAT].max, repeat, error))
        return true;
    error_prefix(error, "repeat");
    return xml_blame(node, error);
}

/* Each <option> adds a file, beside at most one <axis>. A test's files replace all of the plan's. */
static struct label key_of_file(struct test *test, const xmlNode *node, const char *name, json_t *own)
{
    struct label key;
    TEXT_FORMAT(key.text, "%s files", name);
    json_add_count(own, key.text, 1);
    uint64_t number = json_get_count(own, key.text);
    const char *earlier;
    json_t *setting;
    void *next;
    json_object_foreach_safe(test->settings, next, earlier, setting)
    {
        if (number == 1 && text_is(plan_option_definition(setting)->name, name))
            json_object_del(test->settings, earlier);
    }
    TEXT_COPY(key.text, name);
    if (!xml_is(node, "axis"))
        TEXT_APPEND(key.text, " %" PRIu64, number);
    return key;
}

static bool add_setting(struct test *test, const xmlNode *node, json_t *own, struct error *error)
{
    json_t *setting = plan_option_read(node, test->command, error);
    if (!setting)
        return false;
    const char *name = plan_option_definition(setting)->name;
    struct label file_key;
    if (plan_option_definition(setting)->several_files) {
        file_key = key_of_file(test, node, name, own);
        name = file_key.text;
    }
    json_object_set_new(setting, "axis", json_boolean(xml_is(node, "axis")));
    json_object_set_new(test->settings, name, setting);
    if (plan_option_definition(setting) == &options[OPTION_REPEAT])
        return xml_refuse(node, error, "give repeat=\"N\" to the <plan> or the <test> itself");
    json_add_count(own, name, 1);
    return json_get_count(own, name) == 1 || xml_refuse(node, error, "%s is set twice here; remove one", name);
}

static bool add_exclude(struct test *test, const xmlNode *node, struct error *error)
{
    json_t *exclude = json_object();
    json_array_append_new(test->excludes, exclude);
    xml_foreach_child(child, (xmlNode *)node) {
        json_t *setting = xml_is(child, "option") ? plan_option_read(child, test->command, error) : NULL, *value;
        if (!setting)
            return error_is_set(error) ? false : xml_refuse(child, error, "an <exclude> holds only <option> elements");
        const char *name = plan_option_definition(setting)->name;
        json_object_set(exclude, name, json_array_get(json_object_get(setting, "values"), 0));
        json_decref(setting);
        size_t i, matches = 0;
        json_array_foreach(json_object_get(json_object_get(test->settings, name), "values"), i, value)
            matches += json_is_true(json_object_get(json_object_get(test->settings, name), "axis")) &&
                       json_equal(value, json_object_get(exclude, name));
        if (!matches)
            return xml_refuse(child, error, "no axis of this test gives %s the value '%s'; spell it as the axis does",
                              name, json_get_text(exclude, name));
    }
    return plan_check_element(node, "", error) &&
           (json_object_size(exclude) ||
            xml_refuse(node, error, "the <exclude> is empty; give it the <option> elements that a cell must match"));
}

static bool read_test(struct test *test, const xmlNode *root, struct error *error)
{
    json_t *shared = json_object(), *own = json_object();
    xml_foreach_child(node, (xmlNode *)root)
        if (!xml_is(node, "test") && !error_is_set(error) && plan_option_applies(node, test->command))
            add_setting(test, node, shared, error);
    for (int pass = 0; pass < 2; pass++) {
        xml_foreach_child(node, (xmlNode *)test->node) {
            if (error_is_set(error) || xml_is(node, "exclude") != pass)
                continue;
            if (pass)
                add_exclude(test, node, error);
            else if (xml_is(node, "option") || xml_is(node, "axis"))
                add_setting(test, node, own, error);
            else
                xml_refuse(node, error, "a <test> holds <option>, <axis> and <exclude>, and not <%s>", xml_name(node));
        }
    }
    json_decref(own);
    json_decref(shared);
    return !error_is_set(error);
}

static bool is_excluded(const struct test *test, const json_t *axes)
{
    size_t i;
    json_t *exclude, *value;
    const char *name;
    json_array_foreach(test->excludes, i, exclude) {
        bool matches = true;
        json_object_foreach(exclude, name, value)
            matches &= json_equal(value, json_object_get(axes, name));
        if (matches)
            return true;
    }
    return false;
}

/* `index` counts through the combinations, with the last axis turning fastest. */
static struct cell make_cell(const struct test *test, size_t index, size_t combinations)
{
    struct cell cell = {test->command, .origin = json_pack("{ss s{}}", "test", test->name.text, "axes"),
                        .repeat = test->repeat};
    const char *name, *path = (const char *)test->node->doc->URL;
    json_t *setting;
    TEXT_COPY(cell.label, test->anonymous ? "" : test->name.text);
    json_object_foreach(test->settings, name, setting) {
        const json_t *values = json_object_get(setting, "values");
        combinations /= json_array_size(values);
        const char *value = json_string_value(json_array_get(values, index / combinations % json_array_size(values)));
        plan_option_append(&cell.options, setting, value, path);
        if (!json_is_true(json_object_get(setting, "axis")))
            continue;
        /* A value such as "udp" or "reliable" needs no option name before it. */
        bool plain = value[0] && (plan_option_definition(setting)->type == TYPE_CHOICE || text_is(name, "transport")) &&
                     !text_is(name, "cache");
        if (json_object_size(json_object_get(cell.origin, "axes")))
            TEXT_APPEND(cell.label, ", ");
        else if (cell.label[0])
            TEXT_APPEND(cell.label, ": ");
        if (!plain)
            TEXT_APPEND(cell.label, "%s ", name);
        TEXT_APPEND(cell.label, "%s", value[0] ? value : "unset");
        json_put_text(json_object_get(cell.origin, "axes"), name, value);
    }
    if (!cell.label[0])
        TEXT_COPY(cell.label, test->name.text);
    if (cell.repeat > 1)
        command_line_add(&cell.options, "--repeat=%" PRIu64, cell.repeat);
    return cell;
}

void cell_free(struct cell *cell)
{
    command_line_free(&cell->options);
    json_decref(cell->origin);
}

static bool expand(struct plan *plan, const struct test *test, struct error *error)
{
    size_t combinations = 1, before = plan->count;
    const char *name;
    json_t *setting;
    json_object_foreach(test->settings, name, setting) {
        combinations *= json_array_size(json_object_get(setting, "values"));
        if (combinations + plan->count > MAX_CELLS)
            break;
    }
    if (combinations + plan->count > MAX_CELLS)
        return xml_refuse(test->node, error, "the plan has more than %d cells; shorten its axes, or split it",
                          MAX_CELLS);
    for (size_t index = 0; index < combinations; index++) {
        struct cell cell = make_cell(test, index, combinations);
        if (is_excluded(test, json_object_get(cell.origin, "axes"))) {
            cell_free(&cell);
            continue;
        }
        for (enum option_id id = OPTION_HOSTS; id <= OPTION_REMOTE_PATH; id++)
            if (is_given(plan->run, id))
                to_argv_option(&cell.options, plan->run, id);
        plan->cells = grow(plan->cells, &plan->capacity, plan->count + 1, sizeof cell);
        plan->cells[plan->count++] = cell;
        struct arguments *arguments = cell_arguments(&cell, error);
        bool valid = !error_is_set(error) && settings_check_repeatable(arguments, error);
        free(arguments);
        if (!valid) {
            error_prefix(error, "in the cell '%s'", cell.label);
            if (combinations > 1)
                error_hint(error, "an <exclude> leaves a cell out");
            return xml_blame(test->node, error);
        }
    }
    return plan->count > before ||
           xml_refuse(test->node, error, "every cell of this test is excluded; remove it, or an <exclude>");
}

static const struct command *command_of(const xmlNode *node)
{
    const struct command *command = command_find(xml_attribute(node, "command").text);
    return command && (command->id & WHOLE_TESTS) ? command : NULL;
}

static bool add_test(struct plan *plan, const xmlNode *node, uint64_t repeat, json_t *names, struct error *error)
{
    struct test test = {node, command_of(node), xml_attribute(node, "name"), repeat};
    if (!test.command || !plan_check_element(node, " command name repeat ", error) ||
        !read_repeat(node, &test.repeat, error))
        return false;
    test.anonymous = !test.name.text[0];
    xml_foreach_child(other, node->parent)
        test.anonymous &= other == node || !xml_is(other, "test");
    if (!test.name.text[0])
        TEXT_COPY(test.name.text, test.command->name);
    json_t *valid = json_text(test.name.text);
    TEXT_COPY(test.name.text, json_string_value(valid));
    json_decref(valid);
    json_add_count(names, test.name.text, 1);
    uint64_t uses = json_get_count(names, test.name.text);
    if (uses > 1)
        TEXT_APPEND(test.name.text, " %" PRIu64, uses);
    if (is_given(plan->run, OPTION_REPEAT))
        test.repeat = number_of(plan->run, OPTION_REPEAT);
    test.settings = json_object();
    test.excludes = json_array();
    bool added = read_test(&test, node->parent, error) && expand(plan, &test, error);
    json_decref(test.excludes);
    json_decref(test.settings);
    return added;
}

/* What the plan itself sets goes to each test that has the option, and some test must. */
static bool check_outline(const xmlNode *root, struct error *error)
{
    const struct command *any = NULL;
    if (!xml_is(root, "plan"))
        return xml_refuse(root, error, "this is no plan: its root is <%s>, and not <plan>", xml_name(root));
    xml_foreach_child(node, (xmlNode *)root) {
        if (!xml_is(node, "test") && !xml_is(node, "option") && !xml_is(node, "axis"))
            return xml_refuse(node, error, "a <plan> holds <test>, <option> and <axis>, and not <%s>", xml_name(node));
        if (!xml_is(node, "test"))
            continue;
        any = command_of(node);
        if (!any)
            return xml_refuse(node, error, "a <test> needs command=\"latency\", \"throughput\" or \"market\"");
    }
    if (!any)
        return xml_refuse(root, error, "the plan is empty; add a <test command=\"latency\"/>");
    xml_foreach_child(node, (xmlNode *)root) {
        bool used = xml_is(node, "test");
        xml_foreach_child(test, (xmlNode *)root)
            used = used || (xml_is(test, "test") && plan_option_applies(node, command_of(test)));
        if (!used)
            return plan_option_read(node, any, error) != NULL; /* which says why not */
    }
    return plan_check_element(root, " name repeat format ", error);
}

bool plan_load(struct plan *plan, const struct arguments *run, struct error *error)
{
    const char *path = run->operands[0];
    plan->run = run;
    xmlDoc *document = xml_read(path, error);
    if (!document)
        return false;
    xmlNode *root = xmlDocGetRootElement(document);
    json_t *names = json_object();
    uint64_t stated = 1;
    struct xml_text format = xml_attribute(root, "format"), title = xml_attribute(root, "name");
    TEXT_COPY(plan->title, title.text[0] ? title.text : basename(path));
    if (format.text[0] && !text_is(format.text, "1"))
        xml_refuse(root, error, "the plan has format %s, and this ddsweep reads 1\n  use a newer ddsweep", format.text);
    else if (plan_check_size(root, error) && check_outline(root, error))
        read_repeat(root, &stated, error);
    xml_foreach_child(node, root)
        if (!error_is_set(error) && xml_is(node, "test"))
            add_test(plan, node, stated, names, error);
    json_decref(names);
    xmlFreeDoc(document);
    return !error_is_set(error);
}

void plan_free(struct plan *plan)
{
    for (size_t i = 0; i < plan->count; i++)
        cell_free(&plan->cells[i]);
    free(plan->cells);
}
