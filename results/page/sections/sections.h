/* The parts of a page, in its order. Each writes nothing if the results have no data for it. */
#pragma once

#include "results/page/document.h"

void write_finding(struct document *document);
void write_requirements(struct document *document);
void write_paths(struct document *document);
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

/* The parts of a row's `explain`, from the lowest layer up. */
enum { PART_COUNT = 4 };
extern const struct part {
    const char *key, *name;
} breakdown_parts[PART_COUNT];

bool has_breakdown(const struct reading *reading);

/* "12.3 µs (25 %)", or that the part is noise; empty if the row has no such part. */
const char *part_text(struct arena *arena, const struct reading *reading, const struct part *part);

/* How results of one kind compare at the first and the last condition where most of them meet. */
struct comparison {
    const char *first, *last; /* sentences; empty where there is no such condition */
    struct selection compared;
};

struct comparison compare_results(struct arena *arena, struct selection kind);
