/* The parts of a page, in its order. Each writes nothing if the results have no data for it. */
#pragma once

#include "results/page/document.h"

void write_finding(struct document *document);
void write_workload(struct document *document);
void write_requirements(struct document *document);
void write_changes(struct document *document); /* needs a comparison */
void write_side_by_side(struct document *document);
void write_differences(struct document *document);
void write_paths(struct document *document);
void write_setup(struct document *document);
void write_warnings(struct document *document);
void write_overview(struct document *document);

/* These two are for HTML alone. */
void write_plots(struct document *document);
void write_breakdown_plots(struct document *document);

void write_tables(struct document *document);
void write_losses(struct document *document);
void write_settings(struct document *document);
void write_hosts(struct document *document);
void write_commands(struct document *document);

/* How results of one kind compare at the first and the last condition that most of them have in common. */
struct comparison {
    const char *first, *last; /* sentences; empty where there is no such condition */
    struct selection compared;
};

struct comparison compare_results(struct arena *arena, struct selection kind);

/* Sentences for the finding, on the rows and the checks of what `compare` found. The second is empty without checks. */
const char *changes_summary(struct arena *arena, const json_t *comparison);
struct cell changes_checks(struct arena *arena, const json_t *comparison);
