/* The rows that a reading adds to each kind of table: none, if it has no such data. */
#pragma once

#include "results/page/readings.h"
#include "results/table/table.h"

struct sheet {
    struct grid grid;
    const char *key; /* of the distribution that the table is about, where there is a choice */
    unsigned shown;  /* the facets that have a column */
};

/* A new row, with the cells that say which reading it is of. */
void sheet_start_row(struct sheet *sheet, const struct reading *reading);

void sheet_add_main(struct sheet *sheet, const struct reading *reading);
void sheet_add_other(struct sheet *sheet, const struct reading *reading);
void sheet_add_derived(struct sheet *sheet, const struct reading *reading);
void sheet_add_measured(struct sheet *sheet, const struct reading *reading);
void sheet_add_spread(struct sheet *sheet, const struct reading *reading);
void sheet_add_rates(struct sheet *sheet, const struct reading *reading);
void sheet_add_search(struct sheet *sheet, const struct reading *reading);
void sheet_add_breakdown(struct sheet *sheet, const struct reading *reading);
void sheet_add_delivery(struct sheet *sheet, const struct reading *reading);
void sheet_add_processes(struct sheet *sheet, const struct reading *reading);
void sheet_add_stability(struct sheet *sheet, const struct reading *reading);
void sheet_add_stores(struct sheet *sheet, const struct reading *reading);
void sheet_add_recoveries(struct sheet *sheet, const struct reading *reading);
