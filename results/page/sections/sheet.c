#include "results/page/sections/sheet.h"

#include "results/page/sections/sections.h"
#include "results/text/table_printer.h"

void sheet_start_row(struct sheet *sheet, const struct reading *reading)
{
    static const char *const headings[FACET_COUNT] = {"Size", "Reliability", "Fan-out", "Echoer", "Offered", "Detail"};
    grid_add_row(&sheet->grid);
    grid_text(&sheet->grid, "Result", sheet->shown & BY_RESULT ? reading->source->name : "");
    for (enum facet facet = 0; facet < FACET_COUNT; facet++) {
        const char *text = reading->facets[facet];
        const char *heading = facet == FACET_DETAIL && get(reading->row, "phase") ? "Phase" : headings[facet];
        if (facet == FACET_DETAIL && !text[0])
            text = get_text(reading->row, "phase");
        if (sheet->shown & BY(facet))
            (facet == FACET_SIZE || facet == FACET_RATE ? grid_number : grid_text)(&sheet->grid, heading, text);
    }
    if (!is_complete(reading) || is_overloaded(reading))
        grid_flag_row(&sheet->grid);
}

static void add_remarks(struct grid *grid, const struct reading *reading)
{
    const char *text = !is_complete(reading) ? "incomplete" : is_overloaded(reading) ? "not sustained" : "";
    if (json_is_true(get(reading->row, "preempted")) || json_is_true(get(reading->row, "stolen"))) {
        text = join(grid->arena, text, ", ", "disturbed");
        grid_note(grid,
                  "Disturbed: the host preempted a process or its hypervisor stole time, which lengthens the tail.");
    }
    grid_verdict(grid, "Remarks", text, TONE_DOUBT);
}

static void add_times(struct grid *grid, const json_t *distribution)
{
    static const char *const columns[][2] = {{"Min", "min"},  {"50 %", "p50"},     {"90 %", "p90"},
                                             {"99 %", "p99"}, {"99.9 %", "p99_9"}, {"99.99 %", "p99_99"},
                                             {"Max", "max"},  {"Mean", "mean"},    {"St. dev.", "stddev"}};
    for (size_t i = 0; i < COUNT_OF(columns); i++)
        grid_time(grid, columns[i][0], distribution, columns[i][1]);
    grid_figure(grid, "Samples", distribution, "count", 0);
}

void sheet_add_main(struct sheet *sheet, const struct reading *reading)
{
    sheet_start_row(sheet, reading);
    add_times(&sheet->grid, reading->latency);
    grid_figure(&sheet->grid, "Lost", reading->row, "lost", 0);
    add_remarks(&sheet->grid, reading);
}

void sheet_add_other(struct sheet *sheet, const struct reading *reading)
{
    const json_t *distribution = get(reading->row, sheet->key);
    if (!(figure(distribution, "count") > 0))
        return;
    sheet_start_row(sheet, reading);
    add_times(&sheet->grid, distribution);
    add_remarks(&sheet->grid, reading);
}

void sheet_add_derived(struct sheet *sheet, const struct reading *reading)
{
    struct grid *grid = &sheet->grid;
    if (!get(reading->row, "one_way_ns"))
        return;
    sheet_start_row(sheet, reading);
    add_times(grid, get(reading->row, "one_way_ns"));
    const char *from = get(reading->row, "service_ns") ? "service time" : "round trip";
    grid_text(grid, "Derived as",
              get(reading->row, "return_leg_ns")
                  ? say(grid->arena, "%s − %s", from, time_text(grid->arena, figure(reading->row, "return_leg_ns")))
                  : say(grid->arena, "%s ÷ 2", from));
    if (get(reading->row, "return_leg_ns"))
        grid_note(grid, "What is subtracted is the return leg: half the median of a one-to-one baseline.");
    add_remarks(grid, reading);
}

void sheet_add_measured(struct sheet *sheet, const struct reading *reading)
{
    json_t *by_cookie = get(reading->row, sheet->key), *distribution;
    const char *cookie;
    json_object_foreach(by_cookie, cookie, distribution) {
        sheet_start_row(sheet, reading);
        grid_number(&sheet->grid, "Subscriber", reading->at[FACET_FAN_OUT] > 1 ? cookie : "");
        add_times(&sheet->grid, distribution);
        add_remarks(&sheet->grid, reading);
    }
}

static const char *range_text(struct arena *arena, struct range range, double unit, int decimals)
{
    if (isnan(range.low))
        return "n/a";
    return say(arena, "%s – %s", number_text(arena, range.low / unit, decimals),
               number_text(arena, range.high / unit, decimals));
}

void sheet_add_spread(struct sheet *sheet, const struct reading *reading)
{
    static const char *const columns[][3] = {{"p50", "50 %, pooled", "50 %, range"},
                                             {"p99", "99 %, pooled", "99 %, range"}};
    struct grid *grid = &sheet->grid;
    const json_t *repetitions = get(reading->row, "repetitions");
    if (json_array_size(repetitions) == 0)
        return;
    sheet_start_row(sheet, reading);
    grid_number(grid, "Repetitions", say(grid->arena, "%zu", json_array_size(repetitions)));
    for (size_t i = 0; i < COUNT_OF(columns); i++) {
        const char *text = range_text(grid->arena, repetition_range(reading->row, reading->latency_key, columns[i][0]),
                                      1000, table_decimals_for(get_number(reading->latency, "p50")));
        grid_time(grid, columns[i][1], reading->latency, columns[i][0]);
        if (repetition_is_thin(reading->row, reading->latency_key, columns[i][0])) {
            text = say(grid->arena, "%s" THIN_MARK, text);
            grid_note(grid, THIN_NOTE);
        }
        grid_number(grid, columns[i][2], text);
    }
    struct range rates = repetition_range(reading->row, NULL, "achieved_rate");
    grid_number(grid, "Achieved /s, range", isnan(rates.low) ? "" : range_text(grid->arena, rates, 1, 0));
}

void sheet_add_rates(struct sheet *sheet, const struct reading *reading)
{
    struct grid *grid = &sheet->grid;
    const char *caveat = reading_caveat(grid->arena, reading);
    sheet_start_row(sheet, reading);
    grid_figure(grid, "Achieved /s", reading->row, "achieved_rate", 0);
    grid_figure(grid, "Received /s", reading->row, "update_rate", 0);
    grid_figure(grid, "Mbit/s", reading->row, "megabits_per_second", 1);
    grid_number(grid, "Seconds", number_text(grid->arena, figure(reading->row, "duration_ns") / 1e9, 2));
    grid_figure(grid, "Sent", reading->row, "sent", 0);
    grid_figure(grid, "Received", reading->row, get(reading->row, "updates") ? "updates" : "received", 0);
    grid_figure(grid, "Lost", reading->row, "lost", 0);
    grid_text(grid, "Trial", get_text(reading->row, "trial"));
    enum tone tone = json_is_true(get(reading->row, "sustained")) ? TONE_GOOD : TONE_PLAIN;
    grid_verdict(grid, "Verdict", caveat[0] ? caveat : get_text(reading->row, "reason"), caveat[0] ? TONE_DOUBT : tone);
}

void sheet_add_search(struct sheet *sheet, const struct reading *reading)
{
    struct grid *grid = &sheet->grid;
    if (is_flat_out(reading))
        return;
    sheet_start_row(sheet, reading);
    grid_number(grid, "Rate /s", number_text(grid->arena, reading->capacity, 0));
    if (isnan(reading->capacity))
        grid_note(grid, "n/a: no rate was confirmed.");
    size_t i;
    const json_t *repetition;
    const char *each = "";
    json_array_foreach(get(reading->row, "repetitions"), i, repetition) {
        double rate = figure(repetition, "max_sustained_rate");
        each = join(grid->arena, each, "; ", isnan(rate) ? "none" : number_text(grid->arena, rate, 0));
    }
    grid_text(grid, "The median of", each);
}

void sheet_add_breakdown(struct sheet *sheet, const struct reading *reading)
{
    if (!has_breakdown(reading))
        return;
    struct grid *grid = &sheet->grid;
    sheet_start_row(sheet, reading);
    grid_number(grid, "Median", percentile_text(grid->arena, reading->latency, "p50"));
    for (size_t i = 0; i < PART_COUNT; i++)
        grid_number(grid, breakdown_parts[i].name, part_text(grid->arena, reading, &breakdown_parts[i]));
    grid_text(grid, "Floor", get_text(get(get(reading->row, "explain"), "path"), "transport"));
}

static void add_irregular(struct sheet *sheet, const struct reading *reading, const json_t *tally, const char *where)
{
    static const char *const columns[][2] = {
        {"Sent", "sent"}, {"Received", "received"},     {"Lost", "lost"},
        {"Late", "late"}, {"Duplicates", "duplicates"}, {"Reordered", "reordered"}};
    bool any = false;
    for (size_t i = 2; i < COUNT_OF(columns); i++)
        any |= figure(tally, columns[i][1]) > 0;
    if (!any)
        return;
    sheet_start_row(sheet, reading);
    grid_text(&sheet->grid, "Counted at", where);
    for (size_t i = 0; i < COUNT_OF(columns); i++)
        grid_figure(&sheet->grid, columns[i][0], tally, columns[i][1], 0);
}

void sheet_add_delivery(struct sheet *sheet, const struct reading *reading)
{
    size_t i;
    const json_t *tally;
    if (reading->source->test == LATENCY_TEST)
        add_irregular(sheet, reading, reading->row, "publisher (echoes)");
    json_array_foreach(get(reading->row, "subscribers"), i, tally)
        add_irregular(
            sheet, reading, tally,
            say(sheet->grid.arena, "subscriber %s", number_text(sheet->grid.arena, figure(tally, "cookie"), 0)));
}

void sheet_add_processes(struct sheet *sheet, const struct reading *reading)
{
    struct grid *grid = &sheet->grid;
    size_t i;
    const json_t *process;
    if (!text_is(get_text(reading->row, "phase"), "overall"))
        return;
    json_array_foreach(get(reading->source->result, "processes"), i, process) {
        double cookie = figure(process, "cookie");
        grid_add_row(grid);
        grid_text(grid, "Result", sheet->shown & BY_RESULT ? reading->source->name : "");
        grid_text(
            grid, "Process",
            join(grid->arena, get_text(process, "role"), " ", cookie > 0 ? number_text(grid->arena, cookie, 0) : ""));
        grid_text(grid, "Host", get_text(process, "host"));
        grid_figure(grid, "CPU, % of a core", process, "cpu_percent", 1);
        grid_number(grid, "Peak MB", number_text(grid->arena, figure(process, "max_rss_bytes") / 1e6, 1));
    }
}
