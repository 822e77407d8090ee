/* Several results against each other: their figures side by side, and what differed in how they were run. */
#include "results/page/sections/sections.h"
#include "results/page/side_by_side.h"
#include "results/page/what_differs.h"

enum { RESULTS_TO_A_TABLE = 6, MOST_UNFOLDED_TABLES = 2, MOST_UNFOLDED_DIFFERENCES = 60 };

void write_side_by_side(struct document *document)
{
    document_section(document, "Side by side");
    for (size_t i = 0; i < document->contests.count; i++) {
        const struct contest *contest = &document->contests.each[i];
        if (contest_count(contest, STANDING_BEST) == 0)
            continue;
        struct tables tables = side_by_side_tables(document->arena, contest, RESULTS_TO_A_TABLE);
        bool folded = tables.count > MOST_UNFOLDED_TABLES;
        if (folded)
            document->format->fold(document_content(document), say(document->arena, "%s, %zu results",
                                                                   tables.each[0].title, contest->source_count));
        for (size_t j = 0; j < tables.count; j++)
            document_table(document, &tables.each[j]);
        if (folded)
            document->format->unfold(document->out);
    }
}

void write_differences(struct document *document)
{
    struct table table = what_differs_table(document->arena, &document->readings);
    bool folded = table.row_count > MOST_UNFOLDED_DIFFERENCES;
    document_section(document, "What differs");
    if (table.row_count == 0)
        document->format->paragraph(document_content(document), "The hosts, options, settings and QoS are the same.");
    if (folded)
        document->format->fold(document_content(document),
                               count_text(document->arena, (double)table.row_count, "line"));
    document_table(document, &table);
    if (folded)
        document->format->unfold(document->out);
}
