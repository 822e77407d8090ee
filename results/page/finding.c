/* The sentences that a page opens with. They say only what the figures say. */
#include "results/page/sections.h"

enum { MOST_SENTENCES = 24, MOST_SERIES = 4, MOST_HEADLINES = 8 };

struct finding {
    struct pool *pool;
    struct cell sentences[MOST_SENTENCES];
    size_t count;
    bool cut; /* something was left to the tables */
};

static void add(struct finding *finding, enum tone tone, const char *sentence)
{
    if (!sentence[0])
        return;
    if (finding->count == MOST_SENTENCES)
        finding->cut = true;
    else
        finding->sentences[finding->count++] = (struct cell){sentence, tone};
}

static const char *bracketed(struct pool *pool, const struct reading *reading, unsigned facets)
{
    const char *text = describe(pool, reading, facets);
    return text[0] ? say(pool, " (%s)", text) : "";
}

static bool has_median(const struct reading *reading)
{
    return is_step(reading) && is_complete(reading) && !isnan(figure(reading->latency, "p50"));
}

static const char *sweep_text(struct pool *pool, struct selection series)
{
    const struct reading *small = least(series, FACET_SIZE), *large = greatest(series, FACET_SIZE);
    const char *medians =
        say(pool, "%s at %s", percentile_text(pool, small->latency, "p50"), size_text(pool, small->at[FACET_SIZE]));
    const char *tails = percentile_text(pool, small->latency, "p99");
    if (large != small) {
        medians = say(pool, "%s and %s at %s", medians, percentile_text(pool, large->latency, "p50"),
                      size_text(pool, large->at[FACET_SIZE]));
        tails = say(pool, "%s and %s", tails, percentile_text(pool, large->latency, "p99"));
    }
    return say(pool, "The median %s%s is %s; the 99th percentile is %s.", small->measure,
               bracketed(pool, small, BY_FACETS & ~BY(FACET_SIZE)), medians, tails);
}

static const char *one_way_text(struct pool *pool, const struct reading *reading, unsigned differences)
{
    const char *cookie, *text = "", *trip = get(reading->row, "service_ns") ? "service time" : "round trip";
    json_t *measured = get(reading->row, "measured_one_way_ns"), *distribution;
    double slowest = NAN, derived = figure(get(reading->row, "one_way_ns"), "p50");
    json_object_foreach(measured, cookie, distribution)
        slowest = fmax(slowest, figure(distribution, "p50"));
    if (!isnan(slowest))
        text = say(pool, "%s as measured on a shared clock%s%s", time_text(pool, slowest),
                   get(reading->row, "service_ns") ? " from the due time" : "",
                   json_object_size(measured) > 1 ? " at the slowest subscriber" : "");
    if (!isnan(derived))
        text = join(pool, text, ", and ",
                    get(reading->row, "return_leg_ns")
                        ? say(pool, "%s as derived from the %s less a return leg", time_text(pool, derived), trip)
                        : say(pool, "%s as derived by halving the %s", time_text(pool, derived), trip));
    if (!text[0])
        return "";
    return say(pool, "The median one-way time%s is %s.", bracketed(pool, reading, differences | BY(FACET_SIZE)), text);
}

static const char *latency_clause(struct pool *pool, const struct reading *reading)
{
    if (isnan(figure(reading->latency, "p50")))
        return "";
    return say(pool, ", with a median %s of %s and a 99th percentile of %s", reading->measure,
               percentile_text(pool, reading->latency, "p50"), percentile_text(pool, reading->latency, "p99"));
}

static bool is_sustained(const struct reading *reading)
{
    return json_is_true(get(reading->row, "sustained")) && reading->at[FACET_RATE] > 0;
}

static const char *ladder_text(struct pool *pool, struct selection series)
{
    struct selection good = keep(pool, series, is_sustained), bad = keep(pool, series, is_overloaded);
    const char *text = "", *noun = source_noun(series.items[0]->source);
    const char *where = bracketed(pool, series.items[0], BY_FACETS & ~BY(FACET_RATE));
    if (good.count) {
        const struct reading *top = greatest(good, FACET_RATE);
        text = say(pool, "%s a second%s were sustained%s.", count_text(pool, top->at[FACET_RATE], noun), where,
                   latency_clause(pool, top));
    }
    if (bad.count) {
        const struct reading *first = least(bad, FACET_RATE);
        text = join(
            pool, text, " ",
            say(pool, "%s a second%s were not sustained (%s)%s.", count_text(pool, first->at[FACET_RATE], noun),
                good.count ? "" : where, get_text(first->row, "reason"),
                bad.count > 1 ? say(pool, ", nor %s", count_text(pool, (double)bad.count - 1, "higher rate")) : ""));
    }
    return text;
}

static const char *capacity_text(struct pool *pool, const struct reading *reading)
{
    const char *where = bracketed(pool, reading, BY_FACETS), *spread = "";
    if (!is_complete(reading))
        return "";
    if (isnan(reading->capacity))
        return say(pool, "No %s%s was confirmed.", reading->measure, where);
    struct range range = repetition_range(reading->row, NULL, "max_sustained_rate");
    if (!isnan(range.low))
        spread = say(pool, ": the median of %zu searches, which found %s to %s",
                     json_array_size(get(reading->row, "repetitions")), number_text(pool, range.low, 0),
                     number_text(pool, range.high, 0));
    return say(pool, "The %s%s is %s a second%s.", reading->measure, where,
               count_text(pool, reading->capacity, source_noun(reading->source)), spread);
}

/* Adds up to `most` sentences about one result, and returns how many it has. */
static size_t add_headlines(struct finding *finding, const struct readings *readings, const struct source *source,
                            size_t most)
{
    struct pool *pool = finding->pool;
    bool sweep = source->test == LATENCY_TEST;
    struct selection capacities = keep_source(readings->capacities, source);
    struct selection steps = keep(pool, keep_source(readings->rows, source), sweep ? has_median : is_step);
    struct partition series = split(pool, steps, BY_FACETS & ~BY(sweep ? FACET_SIZE : FACET_RATE));
    size_t count = 0;
    for (size_t i = 0; i < capacities.count + series.count; i++) {
        const char *text = i < capacities.count
                               ? capacity_text(pool, capacities.items[i])
                               : (sweep ? sweep_text : ladder_text)(pool, series.parts[i - capacities.count]);
        if (text[0] && count++ < most)
            add(finding, TONE_PLAIN, readings->source_count > 1 ? join(pool, source->name, ": ", text) : text);
    }
    finding->cut |= count > most;
    return count;
}

static void add_single(struct finding *finding, const struct readings *readings)
{
    struct pool *pool = finding->pool;
    const struct source *source = &readings->sources[0];
    const json_t *images = get(source->result, "images"), *advice = get(source->result, "advice");
    if (add_headlines(finding, readings, source, MOST_SERIES) == 0)
        add(finding, TONE_PLAIN, "This result holds no finished measurement of latency or rate.");
    struct selection steps = keep(pool, readings->rows, has_median);
    if (source->test == LATENCY_TEST && steps.count)
        add(finding, TONE_PLAIN, one_way_text(pool, least(steps, FACET_SIZE), varying(steps)));
    if (figure(images, "received") > 0)
        add(finding, TONE_PLAIN,
            say(pool, "At start-up, %s of %s arrived in %s.", number_text(pool, figure(images, "received"), 0),
                count_text(pool, figure(images, "requested"), "image"),
                time_text(pool, figure(images, "seconds") * 1e9)));
    add(finding, TONE_PLAIN, get_text(advice, "text"));
    if (figure(source->result, "repetitions") > 1)
        add(finding, TONE_PLAIN,
            say(pool, "The test ran %.0f times; the tables show the spread.", figure(source->result, "repetitions")));
}

static void add_several(struct finding *finding, const struct readings *readings)
{
    struct pool *pool = finding->pool;
    bool *compared = pool_array(pool, readings->source_count, sizeof *compared), any = false;
    const struct selection lists[] = {readings->capacities, readings->rows};
    for (size_t list = 0; list < COUNT_OF(lists); list++) {
        struct partition kinds = split(pool, lists[list], BY_KIND);
        for (size_t i = 0; i < kinds.count; i++) {
            const char *text = comparison_text(pool, kinds.parts[i]);
            for (size_t j = 0; text && j < kinds.parts[i].count; j++)
                any = compared[kinds.parts[i].items[j]->source->index] = true;
            add(finding, TONE_PLAIN, text ? text : "");
        }
    }
    for (size_t i = 0; i < readings->source_count; i++)
        if (!compared[i])
            add_headlines(finding, readings, &readings->sources[i], finding->count < MOST_HEADLINES);
    add(finding, TONE_PLAIN,
        any ? "These are the differences that were seen; they have not been tested for significance."
            : "No two of these results have a like measurement to compare.");
}

/* A latency looks better than it is if the slowest samples never came. A search loses samples on purpose. */
static void add_loss(struct finding *finding, const struct readings *readings)
{
    struct selection rows = keep(finding->pool, readings->rows, is_outcome);
    size_t lossy = 0, known = 0, j;
    for (size_t i = 0; i < rows.count; i++) {
        double lost = figure(rows.items[i]->row, "lost");
        const json_t *tally;
        json_array_foreach(get(rows.items[i]->row, "subscribers"), j, tally)
            lost = figure(tally, "lost") > 0 ? figure(tally, "lost") : lost;
        lossy += lost > 0 ? 1 : 0;
        known += isnan(lost) ? 0 : 1;
    }
    if (lossy)
        add(finding, TONE_DOUBT,
            say(finding->pool, "Messages were lost in %zu of %s. A latency is that of the messages that arrived.",
                lossy, count_text(finding->pool, (double)rows.count, "measurement")));
    else if (known && known == rows.count)
        add(finding, TONE_PLAIN,
            keep(finding->pool, readings->rows, is_trial).count ? "Nothing was lost, outside any trial that failed."
                                                                : "Nothing was lost.");
}

static void add_doubts(struct finding *finding, const struct readings *readings)
{
    struct pool *pool = finding->pool;
    size_t failed = 0, unproven = 0, stated = 0, unmet = 0, count = readings->source_count, j;
    for (size_t i = 0; i < count; i++) {
        const json_t *requirement;
        failed += !source_is_ok(&readings->sources[i]);
        unproven += !text_is(source_verdict(&readings->sources[i]), "verified");
        json_array_foreach(get(readings->sources[i].result, "requirements"), j, requirement) {
            stated++;
            unmet += !json_is_true(get(requirement, "met"));
        }
    }
    if (failed)
        add(finding, TONE_BAD,
            count == 1 ? say(pool, "The run did not finish (%s), so its figures are incomplete.",
                             source_status(readings->sources))
                       : say(pool, "%zu of %zu runs did not finish; the warnings say why.", failed, count));
    if (unproven)
        add(finding, TONE_DOUBT,
            count == 1 ? say(pool, "The path is %s: the samples may have taken another transport.",
                             source_verdict(readings->sources))
                       : say(pool, "The path is not verified in %zu of %zu results.", unproven, count));
    if (stated)
        add(finding, unmet ? TONE_BAD : TONE_GOOD,
            unmet ? say(pool, "Requirements not met: %zu of %zu.", unmet, stated)
                  : say(pool, "Every requirement was met (%zu checked).", stated));
}

void write_finding(struct document *document)
{
    struct finding finding = {document->pool};
    add_doubts(&finding, &document->readings);
    (document->readings.source_count == 1 ? add_single : add_several)(&finding, &document->readings);
    add_loss(&finding, &document->readings);
    document_section(document, "Finding");
    document->format->list(document_content(document), finding.sentences, finding.count);
    bool thin = false;
    for (size_t i = 0; i < finding.count; i++)
        thin |= strstr(finding.sentences[i].text, THIN_MARK) != NULL;
    if (thin)
        document->format->paragraph(document->out, THIN_NOTE);
    if (finding.cut)
        document->format->paragraph(document->out, "The tables have the rest.");
}
