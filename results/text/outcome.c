#include "results/text/outcome.h"

#include "base/text.h"
#include "results/compare/conditions.h"

/* A provider or a hub has only its overall row. */
static bool served_nobody(const json_t *result)
{
    const char *role = get_text(result, FIELD_ROLE);
    const json_t *overall = json_array_get(get(result, FIELD_ROWS), 0);
    return (text_is(role, "provider") || text_is(role, "hub")) && get_count(overall, FIELD_IMAGES) == 0;
}

void outcome_print(FILE *out, const json_t *result)
{
    const char *status = get_text(result, FIELD_STATUS);
    struct check_counts checks = checks_count(get(result, FIELD_REQUIREMENTS));
    if (!text_is(status, "ok") && json_is_true(get(result, FIELD_COMPLETE)))
        fputs("Test failed: the measurement finished, but a file could not be written.\n", out);
    else if (!text_is(status, "ok"))
        fprintf(out, "Test %s: these results are incomplete.\n", status);
    else if (checks.failed)
        fprintf(out, "Test finished, but %zu of %zu checks failed.\n", checks.failed, checks.total);
    else if (served_nobody(result))
        fputs("Test finished, but nothing was measured: no consumer took an item.\n", out);
    else
        fputs("Test successful!\n", out);
}
