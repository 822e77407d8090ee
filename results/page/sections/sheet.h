/* A page's table of readings. Each sheet_add function adds a reading's rows: none, if it has no such data. */
#pragma once

#include "results/page/selection.h"
#include "results/table/table.h"

struct sheet {
    struct table table;
    unsigned shown;                   /* the facets that have a column, and BY_RESULT */
    const struct result_field *field; /* of the distribution that sheet_add_other shows */
};

/* The columns follow those that say which reading a row is of. */
struct sheet sheet_new(struct arena *arena, const struct reading *first, unsigned shown, const struct column *columns);

/* Of the tables that only a page has. The others are in results/table/columns.h. */
extern const struct column spread_columns[], search_columns[], delivery_columns[], process_columns[],
    recovery_columns[];

void sheet_add_main(struct sheet *sheet, const struct reading *reading);
void sheet_add_other(struct sheet *sheet, const struct reading *reading);
void sheet_add_derived(struct sheet *sheet, const struct reading *reading);
void sheet_add_measured(struct sheet *sheet, const struct reading *reading);
void sheet_add_spread(struct sheet *sheet, const struct reading *reading);
void sheet_add_rates(struct sheet *sheet, const struct reading *reading);
void sheet_add_search(struct sheet *sheet, const struct reading *reading);
void sheet_add_breakdown(struct sheet *sheet, const struct reading *reading);
void sheet_add_octets(struct sheet *sheet, const struct reading *reading);
void sheet_add_delivery(struct sheet *sheet, const struct reading *reading);
void sheet_add_processes(struct sheet *sheet, const struct reading *reading);
void sheet_add_stability(struct sheet *sheet, const struct reading *reading);
void sheet_add_stores(struct sheet *sheet, const struct reading *reading);
void sheet_add_recoveries(struct sheet *sheet, const struct reading *reading);

/* For those in other files: a row, after the cells that say which reading it is of. */
void sheet_add_record(struct sheet *sheet, const struct reading *reading, struct record record);

/* In workload.c. */
void sheet_add_cpu(struct sheet *sheet, const struct reading *reading);
void sheet_add_deadline(struct sheet *sheet, const struct reading *reading);
void sheet_add_load_effect(struct sheet *sheet, const struct reading *reading);
void sheet_add_loads(struct sheet *sheet, const struct reading *reading);
