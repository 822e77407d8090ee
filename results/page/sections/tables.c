/* Which tables there are. All results of a test share them, and what their rows have in common is said once. */
#include "results/page/sections/sections.h"
#include "results/page/sections/sheet.h"
#include "results/table/columns.h"
#include "results/table/type_columns.h"
#include "results/table/workload.h"

struct view {
    enum test_kind test;
    const char *title, *caption;
    const struct column *columns;
    void (*add)(struct sheet *sheet, const struct reading *reading);
    const struct result_field *field; /* see struct sheet */
};

#define ANY_TEST OTHER_TEST

/* A colon at the start of a title stands for what the rows measure, such as "Round trip"; each measure then gets a
 * table of its own. */
static const struct view views[] = {
    {THROUGHPUT_TEST, "Message rates", "The achieved rate is what the slowest subscriber received.", throughput_columns,
     sheet_add_rates},
    {MARKET_TEST, "Update rates", "Offered and achieved are the provider's; received is by all consumers together.",
     market_columns, sheet_add_rates},
    {LATENCY_TEST, ":, in µs", "", latency_columns, sheet_add_main},
    {THROUGHPUT_TEST, ":, in µs", "Timed from when each message was due.", latency_columns, sheet_add_main},
    {MARKET_TEST, ":, in µs", "Timed from when each update was due until it was decoded.", latency_columns,
     sheet_add_main},
    {ANY_TEST, ": across repetitions, in µs", "A range runs from the lowest repetition to the highest.", spread_columns,
     sheet_add_spread},
    {LATENCY_TEST, "Service time, in µs", "The round trip from when each ping was really sent.", other_latency_columns,
     sheet_add_other, .field = FIELD_SERVICE_NS},
    {LATENCY_TEST, "Measured one-way time, in µs",
     "Timed on a clock that the ends are proven to share; if paced, from when each ping was due.", measured_columns,
     sheet_add_measured},
    {LATENCY_TEST, "Derived one-way time, in µs",
     "Computed, not measured: it assumes that both ends are alike, and is exact only for the centre.", derived_columns,
     sheet_add_derived},
    {LATENCY_TEST, "The type beside plain octets, round trip in µs",
     "The message's bytes are without the 16-byte header. Noise: the octets' own median moved by more.",
     type_latency_columns, sheet_add_octets},
    {THROUGHPUT_TEST, "The type beside plain octets, with latency in µs",
     "The message's bytes are without the 16-byte header.", type_stream_columns, sheet_add_octets},
    {LATENCY_TEST, "Parts of the median round trip", "Noise: the rounds varied by more than the part.",
     breakdown_columns, sheet_add_breakdown},
    {THROUGHPUT_TEST, ":, but from the actual send, in µs", "Without any wait to be sent.", other_latency_columns,
     sheet_add_other, .field = FIELD_SERVICE_NS},
    {THROUGHPUT_TEST, "Time in the send call, in µs", "With any wait for room.", other_latency_columns, sheet_add_other,
     .field = FIELD_SEND_CALL_NS},
    {THROUGHPUT_TEST, "Persistence", "A message is stable once a quorum of its topic's stores holds it.",
     stability_columns, sheet_add_stability},
    {THROUGHPUT_TEST, "From send to stable, in µs", "With any wait for room in the flight.", other_latency_columns,
     sheet_add_other, .field = FIELD_STABLE_NS},
    {THROUGHPUT_TEST, "Stores", "", store_columns, sheet_add_stores},
    {THROUGHPUT_TEST, "Recovery from the stores", "What is recovered includes warm-up.", recovery_columns,
     sheet_add_recoveries},
    {MARKET_TEST, ": from the start of encoding, in µs", "Of updates.", other_latency_columns, sheet_add_other,
     .field = FIELD_SERVICE_NS},
    {MARKET_TEST, "Round trip of posts, in µs", "", other_latency_columns, sheet_add_other,
     .field = FIELD_POST_LATENCY_NS},
    {MARKET_TEST, ": of generic messages to this end, in µs", "", other_latency_columns, sheet_add_other,
     .field = FIELD_GENERIC_LATENCY_NS},
    {MARKET_TEST, ": of generic messages to the provider, in µs", "", other_latency_columns, sheet_add_other,
     .field = FIELD_UPSTREAM_GENERIC_LATENCY_NS},
    {ANY_TEST, ":, without and with the load, in µs", "", load_effect_columns, sheet_add_load_effect},
    {ANY_TEST, "The loads, with latency in µs",
     "From when each message was due, until it arrived or, without a shared clock, until its 16-byte receipt came "
     "back.",
     load_columns, sheet_add_loads},
    {ANY_TEST, "Missed deadlines", "A lost message is a miss. One-way is the measured time, at the worst subscriber.",
     deadline_columns, sheet_add_deadline},
    {ANY_TEST, "CPU and memory", "The pacer is ddsweep's polling of the clock; the other columns leave it out.",
     cpu_columns, sheet_add_cpu},
    {ANY_TEST, "Loss and disorder", "Only the counts that show any.", delivery_columns, sheet_add_delivery},
    {MARKET_TEST, "Processes", "Over the whole run.", process_columns, sheet_add_processes},
};

static void write_view(struct document *document, const struct view *view, struct selection rows)
{
    struct arena *arena = document->arena;
    const struct reading *first = rows.items[0];
    unsigned shown = varying(rows) | BY(FACET_SIZE) | BY(FACET_RATE);
    if (document->readings.source_count > 1)
        shown |= BY_RESULT;
    struct sheet sheet = sheet_new(arena, first, shown, view->columns);
    sheet.field = view->field;
    for (size_t i = 0; i < rows.count; i++)
        view->add(&sheet, rows.items[i]);
    const char *title =
        view->title[0] == ':' ? say(arena, "%s%s", capitalized(arena, first->measure), view->title + 1) : view->title;
    const char *common = describe(arena, first, BY_FACETS & ~shown);
    const char *caption = join(arena, view->caption, " ", common[0] ? say(arena, "All rows: %s.", common) : "");
    sheet.table.title = join(arena, first->source->group, ": ", title);
    sheet.table.caption = caption[0] ? caption : NULL;
    document_table(document, &sheet.table);
}

static void write_test(struct document *document, struct selection rows)
{
    const struct source *source = rows.items[0]->source;
    struct partition measures = split(document->arena, rows, BY_MEASURE);
    bool many = document->readings.source_count > MOST_LINES;
    if (many)
        document->format->fold(document_content(document),
                               join(document->arena, source->group, ": ",
                                    say(document->arena, "%s, %s", get_text(source->result, FIELD_TEST),
                                        count_text(document->arena, (double)rows.count, "row"))));
    for (const struct view *view = views; view < views + COUNT_OF(views); view++) {
        bool by_measure = view->title[0] == ':';
        if (view->test != ANY_TEST && view->test != source->test)
            continue;
        if (by_measure)
            for (size_t i = 0; i < measures.count; i++)
                write_view(document, view, measures.parts[i]);
        else
            write_view(document, view, rows);
    }
    if (many)
        document->format->unfold(document->out);
}

void write_tables(struct document *document)
{
    static const struct view searches[] = {
        {THROUGHPUT_TEST, "Highest sustainable message rate", "", search_columns, sheet_add_search},
        {MARKET_TEST, "Highest sustainable update rate", "", search_columns, sheet_add_search}};
    static const struct view typed_search = {THROUGHPUT_TEST, "The type beside plain octets, highest sustainable rate",
                                             "", type_search_columns, sheet_add_octets};
    document_section(document, "Tables");
    struct partition tests = split(document->arena, document->readings.capacities, BY_KIND);
    for (size_t i = 0; i < tests.count; i++) {
        write_view(document, &searches[tests.parts[i].items[0]->source->test == MARKET_TEST], tests.parts[i]);
        write_view(document, &typed_search, tests.parts[i]);
    }
    tests = split(document->arena, document->readings.rows, BY_TEST);
    for (size_t i = 0; i < tests.count; i++)
        write_test(document, tests.parts[i]);
}
