/* A plan, expanded into cells that are each checked as their command would. */
#include "cli/plan/plan.h"
#include "tests/fuzz/given.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    struct given_file file = given_file(data, size);
    struct arguments *run = allocate_scratch(sizeof *run);
    struct plan plan = {0};
    struct error error = {0};
    char *words[] = {file.path, NULL};
    REQUIRE(arguments_parse(run, RUN, words, &error));
    if (judged(plan_load(&plan, run, &error), &error))
        REQUIRE(plan.count > 0 && plan.count <= MAX_CELLS);
    plan_free(&plan);
    free(run);
    close(file.descriptor);
    return 0;
}
