/* One word as a number of each unit, and as the conditions of --require and --fail-if. */
#include "base/number.h"
#include "results/compare/conditions.h"
#include "tests/fuzz/given.h"

static void check_number(const char *text, enum unit unit)
{
    uint64_t value, again;
    struct error error = {0};
    if (!judged(number_parse_within(text, unit, 0, UINT64_MAX, &value, &error), &error))
        return;
    struct label label = number_label(value, unit);
    REQUIRE(unit != UNIT_PLAIN || value == strtoull(text, NULL, 10));
    /* A label that has not been rounded reads as the same number. */
    if (unit != UNIT_PERCENT && !strchr(label.text, '.'))
        REQUIRE(number_parse(label.text, unit, &again) && again == value);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    char *text = given_text(data, size);
    for (enum unit unit = UNIT_PLAIN; unit <= UNIT_DURATION; unit++)
        check_number(text, unit);
    for (int of_changes = 0; of_changes < 2; of_changes++) {
        struct error error = {0};
        judged(conditions_parse(&(struct conditions){0}, text, of_changes, &error), &error);
    }
    free(text);
    return 0;
}
