/* The elements of a plan that set options: <option> and <axis>. */
#pragma once

#include "base/io/xml.h"
#include "cli/options/command_line.h"
#include "cli/options/command_table.h"
#include "results/model/result.h"

/* `attributes` lists those that it may have, each between spaces. Stray text is refused too. */
bool plan_check_element(const xmlNode *node, const char *attributes, struct error *error);

/* Reads an <option> or an <axis> as {"id", "values"}, having checked each value. An empty one leaves the option out. */
json_t *plan_option_read(const xmlNode *node, const struct command *command, struct error *error);

/* Whether an <option> or <axis> of the plan itself goes to the tests of that command. */
bool plan_option_applies(const xmlNode *node, const struct command *command);

/* Adds the option with that value to the line. A file is looked for beside the plan. */
void plan_option_append(struct command_line *line, const json_t *setting, const char *value, const char *plan_path);

static inline const struct option *plan_option_definition(const json_t *setting)
{
    return &options[json_get_count(setting, "id")];
}
