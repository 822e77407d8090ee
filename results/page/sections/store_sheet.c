/* The tables of a persisted stream. */
#include "results/page/sections/sheet.h"

void sheet_add_stability(struct sheet *sheet, const struct reading *reading)
{
    struct grid *grid = &sheet->grid;
    const json_t *persistence = get(reading->source->result, "persistence");
    if (!persistence)
        return;
    sheet_start_row(sheet, reading);
    grid_text(grid, "Paced by", get_text(persistence, "pacing"));
    grid_text(grid, "Quorum",
              say(grid->arena, "%s of %s", number_text(grid->arena, figure(persistence, "quorum"), 0),
                  number_text(grid->arena, figure(persistence, "stores_per_topic"), 0)));
    grid_text(grid, "Acknowledged from", get_text(persistence, "acknowledged_from"));
    grid_figure(grid, "Stable /s", reading->row, "stable_rate", 0);
    grid_figure(grid, "Flight", persistence, "flight_size", 0);
    grid_figure(grid, "Deepest", reading->row, "deepest_flight", 0);
    grid_figure(grid, "Out of flight", reading->row, "out_of_flight", 0);
}

void sheet_add_stores(struct sheet *sheet, const struct reading *reading)
{
    struct grid *grid = &sheet->grid;
    size_t i;
    const json_t *store;
    json_array_foreach(get(reading->row, "stores"), i, store) {
        sheet_start_row(sheet, reading);
        grid_figure(grid, "Store", store, "store", 0);
        grid_figure(grid, "Topic", store, "topic", 0);
        grid_figure(grid, "Messages /s", store, "message_rate", 0);
        grid_number(grid, "Disk MB/s", number_text(grid->arena, figure(store, "disk_bytes_per_second") / 1e6, 1));
        grid_figure(grid, "Commits", store, "commits", 0);
        grid_number(grid, "Memory MB", number_text(grid->arena, figure(store, "resident_bytes") / 1e6, 1));
        grid_verdict(grid, "Remarks",
                     !json_is_true(get(store, "connected")) ? "away"
                     : figure(store, "interruptions") > 0   ? "interrupted"
                                                            : "",
                     TONE_DOUBT);
    }
}

void sheet_add_recoveries(struct sheet *sheet, const struct reading *reading)
{
    struct grid *grid = &sheet->grid;
    size_t i;
    const json_t *recovery;
    json_array_foreach(get(reading->row, "recoveries"), i, recovery) {
        sheet_start_row(sheet, reading);
        grid_figure(grid, "Subscriber", recovery, "cookie", 0);
        grid_figure(grid, "Recovered", recovery, "recovered", 0);
        grid_number(grid, "Time", time_text(grid->arena, figure(recovery, "duration_ns")));
        grid_figure(grid, "Messages /s", recovery, "message_rate", 0);
        grid_figure(grid, "Unavailable", recovery, "unavailable", 0);
    }
}
