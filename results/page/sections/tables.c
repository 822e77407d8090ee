/* Which tables there are. All results of a test share them, and what their rows have in common is said once. */
#include "results/page/sections/sections.h"
#include "results/page/sections/sheet.h"

struct view {
    enum test_kind test;
    const char *title, *caption;
    const char *key;
    void (*add)(struct sheet *sheet, const struct reading *reading);
};

#define ANY_TEST OTHER_TEST

/* In titles, a leading colon stands for the measure of the rows. */
static const struct view views[] = {
    {THROUGHPUT_TEST, "Message rates", "The achieved rate is what the slowest subscriber received.", NULL,
     sheet_add_rates},
    {MARKET_TEST, "Update rates", "Offered and achieved are the provider's; received is by all consumers together.",
     NULL, sheet_add_rates},
    {LATENCY_TEST, ":, in µs", "", "round_trip_ns", sheet_add_main},
    {THROUGHPUT_TEST, ":, in µs", "Timed from when each message was due.", "latency_ns", sheet_add_main},
    {MARKET_TEST, ":, in µs", "Timed from when each update was due until it was decoded.", "latency_ns",
     sheet_add_main},
    {ANY_TEST, ": across repetitions, in µs", "A range runs from the lowest repetition to the highest.", NULL,
     sheet_add_spread},
    {LATENCY_TEST, "Service time, in µs", "The round trip from when each ping was really sent.", "service_ns",
     sheet_add_other},
    {LATENCY_TEST, "Measured one-way time, in µs",
     "Timed on a clock that the ends are proven to share; if paced, from when each ping was due.",
     "measured_one_way_ns", sheet_add_measured},
    {LATENCY_TEST, "Derived one-way time, in µs",
     "Computed, not measured: it assumes that both ends are alike, and is exact only for the centre.", NULL,
     sheet_add_derived},
    {LATENCY_TEST, "Parts of the median round trip", "Noise: the rounds varied by more than the part.", NULL,
     sheet_add_breakdown},
    {THROUGHPUT_TEST, ":, but from the actual send, in µs", "Without any wait to be sent.", "service_ns",
     sheet_add_other},
    {THROUGHPUT_TEST, "Time in the send call, in µs", "With any wait for room.", "send_call_ns", sheet_add_other},
    {THROUGHPUT_TEST, "Persistence", "A message is stable once a quorum of its topic's stores holds it.", NULL,
     sheet_add_stability},
    {THROUGHPUT_TEST, "From send to stable, in µs", "With any wait for room in the flight.", "stable_ns",
     sheet_add_other},
    {THROUGHPUT_TEST, "Stores", "", NULL, sheet_add_stores},
    {THROUGHPUT_TEST, "Recovery from the stores", "What is recovered includes warm-up.", NULL, sheet_add_recoveries},
    {MARKET_TEST, ": from the start of encoding, in µs", "Of updates.", "service_ns", sheet_add_other},
    {MARKET_TEST, "Round trip of posts, in µs", "", "post_latency_ns", sheet_add_other},
    {MARKET_TEST, ": of generic messages to this end, in µs", "", "generic_latency_ns", sheet_add_other},
    {MARKET_TEST, ": of generic messages to the provider, in µs", "", "upstream_generic_latency_ns", sheet_add_other},
    {ANY_TEST, "Loss and disorder", "Only the counts that show any.", NULL, sheet_add_delivery},
    {MARKET_TEST, "Processes", "Over the whole run.", NULL, sheet_add_processes},
};

static void write_view(struct document *document, const struct view *view, struct selection rows)
{
    struct arena *arena = document->arena;
    const struct reading *first = rows.items[0];
    struct sheet sheet = {{arena}, view->key, varying(rows) | BY(FACET_SIZE) | BY(FACET_RATE)};
    if (document->readings.source_count > 1)
        sheet.shown |= BY_RESULT;
    for (size_t i = 0; i < rows.count; i++)
        view->add(&sheet, rows.items[i]);
    const char *title =
        view->title[0] == ':' ? say(arena, "%s%s", capitalized(arena, first->measure), view->title + 1) : view->title;
    const char *common = describe(arena, first, BY_FACETS & ~sheet.shown);
    const char *caption = join(arena, view->caption, " ", common[0] ? say(arena, "All rows: %s.", common) : "");
    sheet.grid.title = join(arena, first->source->group, ": ", title);
    sheet.grid.caption = caption[0] ? caption : NULL;
    document_table(document, &sheet.grid);
}

static void write_test(struct document *document, struct selection rows)
{
    const struct source *source = rows.items[0]->source;
    struct partition measures = split(document->arena, rows, BY_MEASURE);
    bool many = document->readings.source_count > MOST_LINES;
    if (many)
        document->format->fold(document_content(document),
                               join(document->arena, source->group, ": ",
                                    say(document->arena, "%s, %s", get_text(source->result, "test"),
                                        count_text(document->arena, (double)rows.count, "row"))));
    for (const struct view *view = views; view < views + COUNT_OF(views); view++) {
        bool by_measure = view->title[0] == ':';
        if (view->test != ANY_TEST && view->test != source->test)
            continue;
        for (size_t i = 0; i < (by_measure ? measures.count : 1); i++)
            write_view(document, view, by_measure ? measures.parts[i] : rows);
    }
    if (many)
        document->format->unfold(document->out);
}

void write_tables(struct document *document)
{
    static const struct view searches[] = {
        {THROUGHPUT_TEST, "Highest sustainable message rate", "", NULL, sheet_add_search},
        {MARKET_TEST, "Highest sustainable update rate", "", NULL, sheet_add_search}};
    document_section(document, "Tables");
    struct partition tests = split(document->arena, document->readings.capacities, BY_KIND);
    for (size_t i = 0; i < tests.count; i++)
        write_view(document, &searches[tests.parts[i].items[0]->source->test == MARKET_TEST], tests.parts[i]);
    tests = split(document->arena, document->readings.rows, BY_TEST);
    for (size_t i = 0; i < tests.count; i++)
        write_test(document, tests.parts[i]);
}
