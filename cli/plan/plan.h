/* A plan, expanded into its cells. docs/plans.md has the grammar of its file. */
#pragma once

#include "cli/options/arguments.h"
#include "cli/options/command_line.h"
#include "cli/options/command_table.h"
#include "results/model/result.h"

enum { MAX_CELLS = 1000 };

struct cell {
    const struct command *command;
    struct command_line options; /* without the program and the command */
    json_t *origin;              /* the result's `plan`: the test's name, and the axes' values */
    char label[256];
    uint64_t repeat;
};

/* Starts zeroed. */
struct plan {
    char title[256];
    struct cell *cells;
    size_t count, capacity;
    const struct arguments *run;
};

/* Checks every cell as its command would. The --repeat and the placement of `run` override the plan's. Free it whatever
 * the outcome. */
bool plan_load(struct plan *plan, const struct arguments *run, struct error *error);
void plan_free(struct plan *plan);

/* The cell's options, parsed. They point into the cell, and the caller frees them. */
struct arguments *cell_arguments(const struct cell *cell, struct error *error);
void cell_free(struct cell *cell);
