/* `ddsweep report`: saved results, in any of the forms that a live test has. */
#include "base/text.h"
#include "cli/commands.h"
#include "results/page/page.h"

int command_report(struct arguments *arguments, struct error *error)
{
    json_t *results = json_array();
    for (size_t i = 0; i < arguments->operand_count && !error_is_set(error); i++) {
        json_t *result = result_load(arguments->operands[i], error);
        if (result && !get(result, "label"))
            put_text(result, "label", arguments->operands[i]);
        json_array_append_new(results, result);
    }
    (is_given(arguments, OPTION_HTML) ? page_write_html : page_write_markdown)(stdout, results, NULL);
    json_decref(results);
    return error->exit_code;
}
